import { BadArguments, Invocation } from '../functions/invocation.js';
import { OPERATIONS } from '../functions/registry.js';
import { Attribute, Component, isCall, type ResolvedAttribute } from '../tree/component.js';
import { OPERAND_COST } from '../tree/copy.js';
import type { Call, Link } from '../tree/expression.js';
import { staysInTree, takeStep } from '../tree/lookup.js';
import type { Value } from '../tree/value.js';
import type { Machine } from './machine.js';
import type { Progress } from './stage.js';

/** Beyond this, frames take over. They are what keeps a long chain off the JavaScript stack. */
const MOST_LEVELS = 16;

function isPlain(outcome: Progress | undefined): outcome is Value {
  if (typeof outcome !== 'object' || outcome === null) return outcome !== undefined;
  const { kind } = outcome;
  return kind !== 'failed' && kind !== 'deferred' && kind !== 'link' && kind !== 'stage';
}

/** All inside it is resolved, with no error and by no choice. */
function isFinished({ resolution, influence }: Component): boolean {
  return typeof resolution === 'object' && resolution.kind !== 'failed' && !influence;
}

/**
 * Evaluates links and operators by recursion, with no frame and no scope, which is several times quicker. It gives up
 * at anything lazy, wrong, deep, chosen or with an effect, and has then only done what the frames would have done first.
 */
export class Shortcut {
  constructor(private readonly machine: Machine) {}

  /** Whether the attribute has a plain value now. */
  settle(attribute: Attribute, level = 0): attribute is ResolvedAttribute {
    if (attribute.influence) return false;
    if (attribute.value !== undefined) return isPlain(attribute.value);
    const { written, tags } = attribute;
    if (attribute.evaluating || level > MOST_LEVELS || (tags.length > 0 && tags.includes('sfIgnoreLink'))) return false;
    if (typeof written !== 'object' || written === null) return false;
    if (written.kind === 'link') return written.mode === 'eager' && this.follow(attribute, written, level + 1);
    if (written.kind === 'call') return written.scopeless && this.operate(attribute, written, level + 1);
    if (written.kind !== 'component' || isCall(written)) return false;
    attribute.settle(this.machine.trail, written);
    return true;
  }

  private follow(attribute: Attribute, { steps }: Link, level: number): boolean {
    let value: Value = attribute.owner;
    let { origin } = attribute;
    let first = true;
    for (const step of steps) {
      if (!(value instanceof Component) || !staysInTree(step)) return false;
      const reached = takeStep(value, step, first);
      first = false;
      if (reached instanceof Attribute) {
        this.machine.used?.add(reached.declared.nameSpan);
        this.machine.live?.reached.add(reached);
        if (!this.settle(reached, level)) return false;
        ({ value, origin } = reached);
      } else if (reached) value = reached;
      else return false;
    }
    attribute.settle(this.machine.trail, value, value instanceof Component ? undefined : origin);
    return true;
  }

  private operate(attribute: Attribute, { form, body }: Call, level: number): boolean {
    const { machine } = this;
    const operands: ResolvedAttribute[] = [];
    for (const { declared, tags, written, key } of body.attributes) {
      const operand = new Attribute(attribute.owner, declared, tags, written, key);
      if (!this.settle(operand, level)) return false;
      if (operand.value instanceof Component && !(form === '[' && isFinished(operand.value))) return false;
      operands.push(operand);
    }
    try {
      const result = OPERATIONS.get(form)?.builtin.apply(new Invocation(form, body, operands, machine));
      if (!isPlain(result)) return false;
      machine.budget.spend(operands.length * OPERAND_COST, body.span);
      attribute.settle(machine.trail, result);
      return true;
    } catch (thrown) {
      if (thrown instanceof BadArguments) return false;
      throw thrown;
    }
  }
}
