import { didYouMean, hasErrors, type Problem, type SourceFile, type Span } from '../diagnostics/index.js';
import { Trail } from '../logic/index.js';
import { expandPrototypes } from './expand/inherit.js';
import { carryOutPlacements } from './expand/place.js';
import { checkSchemaShapes } from './functions/schemas.js';
import { Budget } from './limits.js';
import { failuresOf } from './link/component-frame.js';
import { failedBecause, reportFailed } from './link/failed.js';
import { Resolver } from './link/resolver.js';
import type { LanguageOptions } from './options.js';
import { valueText } from './print/text.js';
import { Report } from './report.js';
import { adviseInclude } from './syntax/library-names.js';
import { parseDescription } from './syntax/parse.js';
import type { Attribute, Component, ResolvedAttribute } from './tree/component.js';
import { isConstant } from './tree/expression.js';
import { is, isLazy, typeName, type Value } from './tree/value.js';

const PHASES = '["type", "place", "function", "sfConfig", "link"]';

/** It has a value, with no error anywhere inside. */
export function isSound(attribute: Attribute): attribute is ResolvedAttribute {
  const { value } = attribute;
  return value !== undefined && (typeof value !== 'object' || failuresOf([attribute]).length === 0);
}

/** A file after the phases before the link phase. Its attributes are resolved on demand; it throws Failure at a limit. */
export class Description {
  private constructor(
    readonly root: Component,
    readonly resolver: Resolver,
    private readonly report: Report,
  ) {}

  /**
   * Undefined after a syntax error, since what is missing would only cause more errors. `used` gets the place where
   * each attribute is named that is extended or reached by a link.
   */
  static load(file: SourceFile, options: LanguageOptions, report: Report, used?: Set<Span>): Description | undefined {
    const budget = new Budget();
    const { root, hasPlacements } = parseDescription(file, options, report, budget);
    if (hasErrors(report.problems)) return undefined;
    const phases = root.find('phaseList');
    if (phases && !(isConstant(phases.written) && valueText(phases.written) === PHASES))
      report.error('another order of phases is not supported', phases.origin, 'remove `phaseList`');
    report.advisers.push(adviseInclude);
    expandPrototypes(root, report, budget, used);
    const unplaced = hasPlacements ? carryOutPlacements(root, report, budget) : new Set<string>();
    options.changes?.applyTo(root);
    checkSchemaShapes(root, report);
    const warn = report.warn.bind(report);
    return new Description(
      root,
      new Resolver({ root, trail: new Trail(), budget, options, warn, unplaced, used }),
      report,
    );
  }

  /** `sfConfig`, resolved as far as its errors allow. */
  config(): Component | undefined {
    const { root, report } = this;
    const attribute = root.find('sfConfig');
    if (!attribute) {
      const slip = root.attributes.find(({ declared }) => didYouMean(declared.name, ['sfConfig']));
      const hint = slip ? 'did you mean `sfConfig`?' : 'the result goes in `sfConfig extends { ... }`';
      report.error('the file has no `sfConfig`', slip?.declared.nameSpan ?? root.span, hint);
      return undefined;
    }
    if (this.resolve(attribute)) report.problems.push(...this.strayAnswers());
    return this.componentOf(attribute);
  }

  /** After `config`: `sfConfig` as the next solution of its constraints has it. Undefined if there is none. */
  nextConfig(): Component | undefined {
    const attribute = this.root.find('sfConfig');
    return attribute && this.resolver.resolveAgain(attribute) && this.sound(attribute)
      ? this.componentOf(attribute)
      : undefined;
  }

  private strayAnswers(): Problem[] {
    return this.resolver.options.answers?.size ? this.resolver.solving().answers.strays() : [];
  }

  private componentOf(attribute: Attribute): Component | undefined {
    const { value } = attribute;
    if (value === undefined || is('failed', value)) return undefined;
    if (is('component', value)) return value;
    const hint = 'write `sfConfig extends { ... }`';
    this.report.error(
      `\`sfConfig\` must be a component, but is ${typeName(value)}`,
      attribute.declared.valueSpan,
      hint,
    );
    return undefined;
  }

  /** Undefined if it has errors, which are then reported. */
  resolve(attribute: Attribute): ResolvedAttribute | undefined {
    this.resolver.resolve(attribute);
    return this.sound(attribute);
  }

  private sound(attribute: Attribute): ResolvedAttribute | undefined {
    if (isSound(attribute)) return attribute;
    reportFailed(failedBecause(failuresOf([attribute])), this.report);
    return undefined;
  }

  /** A lazy value evaluated now, as if no `LAZY` were written. Any other value is given back. */
  force(attribute: ResolvedAttribute): ResolvedAttribute | undefined {
    const { value } = attribute;
    return isLazy(value) ? this.resolve(this.resolver.standIns.of(value, attribute)) : attribute;
  }

  /** Like `force`, for a value that may well exist only at run time: it reports nothing. */
  tryForce(attribute: ResolvedAttribute): Value | undefined {
    if (!isLazy(attribute.value)) return attribute.value;
    const standIn = this.resolver.standIns.of(attribute.value, attribute);
    this.resolver.resolve(standIn);
    return isSound(standIn) ? standIn.value : undefined;
  }
}
