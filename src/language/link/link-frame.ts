import { didYouMean, quoted, type Span } from '../../diagnostics/index.js';
import type { LanguageOptions } from '../options.js';
import { parseSnippet } from '../syntax/parse-snippet.js';
import { Attribute, type Component } from '../tree/component.js';
import { isConstant, type Link, type Step } from '../tree/expression.js';
import type { Influence } from '../tree/influence.js';
import { explainMiss, staysInTree, takeStep } from '../tree/lookup.js';
import { is, isLazy, typeName, type Failed, type Outcome, type Value } from '../tree/value.js';
import { failed, refusal, unsupported } from './failed.js';
import type { Frame, Machine } from './machine.js';
import { withValue } from './stage.js';

function propertyText(step: Step, { properties, environment }: LanguageOptions): string | Failed {
  const { name } = step;
  const fromEnvironment = step.kind.endsWith('ENVPROPERTY');
  const text = fromEnvironment ? Object.hasOwn(environment, name) && environment[name] : properties.get(name);
  if (typeof text === 'string') return text;
  const what = fromEnvironment ? 'environment variable' : 'property';
  const setIt = fromEnvironment ? 'set it' : `pass \`-D ${name}=VALUE\``;
  const meant = (): string | undefined => didYouMean(name, fromEnvironment ? [] : properties.keys());
  return failed({
    message: `the ${what} ${quoted(name)} is not set`,
    span: step,
    explain: () => ({ hint: meant() ?? `${setIt}, or give a default with \`OPTIONAL(value)\`` }),
  });
}

function leaveTree(step: Step, options: LanguageOptions): Outcome {
  if (step.kind === 'HOST' || step.kind === 'PROCESS' || step.kind === 'CONSTANT') {
    const needs = step.kind === 'CONSTANT' ? 'Java' : 'a running SmartFrog node';
    return unsupported(
      `an eager ${quoted(step.kind)} link`,
      step,
      `it needs ${needs}; write the value, or add \`LAZY\``,
    );
  }
  const text = propertyText(step, options);
  if (typeof text !== 'string' || !step.kind.startsWith('I')) return text;
  const parsed = parseSnippet(text, step);
  if (parsed !== undefined && isConstant(parsed)) return relocated(parsed, step);
  const hint = `give a number, a boolean, a quoted string or a vector, or read it as text with ${quoted(step.kind.slice(1))}`;
  // `OPTIONAL` is for a property that is not set. Here its default would hide a slip.
  return { ...refusal(`the text of ${quoted(step.name)} is not a constant`, step, hint), fatal: true };
}

/** The items of a parsed property were not written in any file. */
function relocated(value: Value, origin: Span): Value {
  if (!is('vector', value)) return value;
  return { ...value, items: value.items.map((item) => ({ value: relocated(item.value, origin), origin })) };
}

/** Follows a link's path, one step after another. */
export class LinkFrame implements Frame {
  /** Where it last had to wait. */
  index = 0;
  current: Component;

  constructor(
    readonly below: Frame | undefined,
    readonly subject: Attribute,
    readonly link: Link,
  ) {
    this.current = subject.owner;
  }

  get reason(): Influence | undefined {
    return this.subject.influence;
  }

  advance(machine: Machine): void {
    const { steps } = this.link;
    let { index, current } = this;
    for (let step = steps[index]; step; step = steps[++index]) {
      let value: Outcome | undefined;
      let origin: Span | undefined;
      const reached = staysInTree(step) ? takeStep(current, step, index === 0) : null;
      if (reached instanceof Attribute) {
        machine.used?.add(reached.declared.nameSpan);
        machine.live?.reached.add(reached);
        const source = machine.standIns.source(machine.standIns.unignored(reached), this.subject);
        value = machine.evaluate(source);
        origin = source.origin;
      } else if (reached === null) value = leaveTree(step, machine.options);
      else
        value =
          reached ?? failed(machine.unplaced.has(step.name) ? undefined : explainMiss(current, step, index === 0));

      if (value === undefined) {
        machine.trail.set<LinkFrame, 'index'>(this, 'index', index);
        machine.trail.set<LinkFrame, 'current'>(this, 'current', current);
        return;
      }
      if (is('unknown', value) && index < steps.length - 1 && reached instanceof Attribute) {
        machine.proceed(
          this.subject,
          withValue('known', reached, () => this.link),
        );
        return;
      }
      if (!is('component', value)) {
        this.end(machine, index < steps.length - 1 ? deadEnd(value, step) : value, origin);
        return;
      }
      current = value;
    }
    machine.finish(this.subject, current);
  }

  private end(machine: Machine, outcome: Outcome, origin: Span | undefined): void {
    const { subject, link } = this;
    const absent = isLazy(outcome) || (is('failed', outcome) && !outcome.fatal);
    if (absent && link.fallback !== undefined) machine.redirect(subject, link.fallback);
    else if (!isLazy(outcome)) machine.finish(subject, outcome, origin);
    else machine.finish(subject, { kind: 'deferred', spreads: true, expression: link, scope: subject.owner }, origin);
  }
}

function deadEnd(value: Outcome, step: Step): Outcome {
  if (is('failed', value) || isLazy(value)) return value;
  return refusal(`${quoted(step.name)} is ${typeName(value)}, so it has no attributes`, step, 'end the path here');
}
