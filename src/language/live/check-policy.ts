// The mistakes in a policy that can be seen without running it.
import { didYouMean, quoted } from '../../diagnostics/index.js';
import { isInstruction } from '../constraints/aggregation.js';
import { NAMED_RANGES } from '../constraints/ranges.js';
import { functionNamedBy } from '../functions/forms.js';
import type { Report } from '../report.js';
import { Attribute, isCall, isTemplate, type Component } from '../tree/component.js';
import { instantiate } from '../tree/copy.js';
import { bodyOf, type Link } from '../tree/expression.js';
import { explainMiss, staysInTree, takeStep } from '../tree/lookup.js';
import { is } from '../tree/value.js';
import { effectsOf, guardsOf } from './policy.js';
import { INPUT_TAG } from './stored.js';

export interface Inputs {
  /** The attributes that an input has inside, if they are always the same. */
  keysOf(input: Attribute): readonly string[] | undefined;
  /** Why no effect may change it, if none may. */
  whyFixed(target: Component, key: string): string | undefined;
  /** The attributes that mean something in it, written or not. Undefined if any may. */
  meaningfulIn(target: Component): readonly string[] | undefined;
}

export class PolicyChecker {
  /** The links so far that lead nowhere now, but may later. */
  excused = 0;

  constructor(
    private readonly inputs: Inputs,
    private readonly report: Report,
  ) {}

  checkPolicy(policy: Component): void {
    for (const [name, found, example] of [
      ['guard', guardsOf(policy), '`guard (LAZY load:value > 80);`'],
      ['effects', effectsOf(policy), '`effects extends ApplyEffects { path LAZY db; key "cpu"; update 4; }`'],
    ] as const) {
      if (found.length > 0) continue;
      const slip = policy.attributes.find(({ key }) => didYouMean(key, [name]) !== undefined);
      const hint = slip ? `is ${quoted(slip.key)} a misspelling of it?` : `add one, such as ${example}`;
      this.report.error(`a policy needs the attribute ${quoted(name)}`, slip?.declared.nameSpan ?? policy.span, hint);
    }
    for (const attribute of policy.attributes) this.checkLinks(attribute);
    for (const { written } of effectsOf(policy)) if (is('component', written)) this.#checkEffects(written);
  }

  /** Each link in it must lead somewhere, as far as that is known before run time. */
  checkLinks(attribute: Attribute): void {
    const { written, owner, tags } = attribute;
    if (tags.includes('sfIgnoreLink')) return;
    if (is('link', written)) this.#follow(written, attribute);
    if (is('call', written) && written.shared)
      for (const operand of instantiate(written.body, owner).attributes) this.checkLinks(operand);
    const body = bodyOf(written);
    // What stands in these is read in other scopes.
    if (!body || isTemplate(body) || ['Array', 'Set'].includes(functionNamedBy(body) ?? '')) return;
    const aggregates = body.attributes.some((each) => isInstruction(each) && each.key !== 'path');
    for (const inner of body.attributes) if (!aggregates || isSource(inner)) this.checkLinks(inner);
  }

  /** The component that it leads to, if that is known. */
  #follow({ steps, fallback }: Link, holder: Attribute): Component | 'input' | undefined {
    let current = holder.owner;
    for (const [index, step] of steps.entries()) {
      const reached = staysInTree(step) ? takeStep(current, step, index === 0) : null;
      if (reached === undefined && fallback === undefined && !NAMED_RANGES.has(step.name)) {
        const miss = explainMiss(current, step, index === 0);
        if (mayGain(current, step.name)) this.excused++;
        else if (miss) this.report.add({ ...miss, about: holder });
      }
      if (reached instanceof Attribute && reached.tags.includes(INPUT_TAG)) {
        const [keys, next] = [this.inputs.keysOf(reached), steps[index + 1]];
        if (keys && next && !keys.includes(next.name)) {
          const hint = didYouMean(next.name, keys) ?? `it has ${keys.map(quoted).join(', ')}`;
          this.report.error(`cannot find ${quoted(next.name)}`, next, hint);
        }
        return 'input';
      }
      const inner = reached instanceof Attribute ? insideOf(reached) : reached;
      if (!inner) return undefined;
      current = inner;
    }
    return current;
  }

  #checkEffects(effect: Component): void {
    const [path, key, update] = ['path', 'key', 'update'].map((name) => effect.find(name));
    for (const { written, key: name } of effect.attributes)
      if (is('component', written) && name !== 'update' && name !== 'context') this.#checkEffects(written);
    const holdsEffects = effect.attributes.some(
      (each) => each !== path && (is('component', each.written) || is('link', each.written)),
    );
    const lacking = key && update ? undefined : key ? 'update' : 'key';
    const isMeantAsOne =
      path !== undefined || (isCall(effect) && (key !== undefined || update !== undefined || !holdsEffects));
    if (lacking && isMeantAsOne && (!isCall(effect) || functionNamedBy(effect) === 'ApplyEffects'))
      this.report.error(
        `an effect needs the attribute ${quoted(lacking)}`,
        effect.span,
        'write `path LAZY db; key "cpu"; update 4;`',
      );
    const hasMembers = effect.attributes.some((each) => isInstruction(each) && each !== path);
    if (!path || !key || hasMembers || !is('link', path.written) || typeof key.written !== 'string') return;
    const target = this.#follow(path.written, path);
    const why =
      target === 'input' ? 'observed values are read-only' : target && this.inputs.whyFixed(target, key.written);
    if (why !== undefined)
      this.report.error(
        `an effect cannot change ${quoted(key.written)}: ${why}`,
        key.origin,
        'change another attribute',
      );
    else if (target && target !== 'input' && !is('component', update?.written))
      this.#warnIfIdle(target, key.written, key);
  }

  /** No plain link can read an attribute that the model lacks, so one that means nothing to a fleet is a slip. */
  #warnIfIdle(target: Component, name: string, key: Attribute): void {
    const meaningful = this.inputs.meaningfulIn(target);
    if (!meaningful || meaningful.includes(name) || target.has(name)) return;
    const hint =
      didYouMean(name, [...meaningful, ...target.attributes.map((each) => each.key)]) ??
      (target.has('extent') ? 'the size of an Array is its `extent`' : 'correct the key, or write the attribute there');
    this.report.warn(`${quoted(target.name)} has no ${quoted(name)}, so this effect may do nothing`, key.origin, hint);
  }
}

/** A policy may raise the `extent` of an Array. */
function mayGain({ attributes }: Component, name: string): boolean {
  const stemOf = (text: string): string => text.replace(/\d+$/, '#');
  return attributes.some(({ key, declared }) => declared.madeFrom && stemOf(key) === stemOf(name));
}

const isSource = ({ key, tags }: Attribute): boolean => key === 'array' || tags.includes('sfSource');

function insideOf({ value, written }: Attribute): Component | undefined {
  if (is('component', value)) return value;
  if (!is('component', written)) return undefined;
  const keepsAttributes = ['Constraint', 'LazyConstraint'].includes(functionNamedBy(written) ?? '');
  const mayReturn = written.attributes.some(({ key, tags }) => key === 'sfReturn' || tags.includes('sfReturn'));
  return !isCall(written) || (keepsAttributes && !mayReturn) ? written : undefined;
}
