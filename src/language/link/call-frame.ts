import { argumentsOf, BadArguments, Invocation, type Builtin } from '../functions/invocation.js';
import type { Attribute, Component, ResolvedAttribute } from '../tree/component.js';
import { hasPassed } from '../tree/entries.js';
import type { Expression } from '../tree/expression.js';
import { is, isLazy, type Outcome } from '../tree/value.js';
import { failuresOf, measureComponent } from './component-frame.js';
import { failed, failedBecause } from './failed.js';
import type { Frame, Machine } from './machine.js';

export interface PendingCall {
  readonly builtin: Builtin;
  /** As the user wrote it, for messages. */
  readonly label: string;
  readonly expression: Expression;
  readonly scope: Component;
}

/** Evaluates a call's arguments, all of them, and then applies its function. */
export class CallFrame implements Frame {
  index = 0;
  private readonly needed: readonly Attribute[];

  constructor(
    readonly below: Frame | undefined,
    readonly subject: Attribute,
    private readonly call: PendingCall,
  ) {
    this.needed = call.builtin.needs?.(call.scope) ?? argumentsOf(call.scope);
  }

  advance(machine: Machine): void {
    const { needed, subject } = this;
    const shallow = this.call.builtin.needs !== undefined;
    for (let index = this.index, next = needed[index]; next; next = needed[++index]) {
      const source = machine.source(next, subject);
      const value = machine.evaluate(source);
      if (value !== undefined && source.value === undefined) {
        // The argument itself asked for this call.
        machine.finish(subject, value);
        return;
      }
      if (value !== undefined && (shallow || machine.resolveInside(source))) continue;
      machine.trail.set<CallFrame, 'index'>(this, 'index', index);
      return;
    }
    const given = machine.isForced(subject) ? needed.map((each) => machine.source(each, subject)) : needed;
    const failures = failuresOf(given);
    if (failures.length > 0 || this.call.scope.damaged) machine.finish(subject, failedBecause(failures));
    else this.apply(machine, given as readonly ResolvedAttribute[]);
  }

  private deferred(machine: Machine): Outcome {
    const { builtin, expression, scope } = this.call;
    const shallow = builtin.needs !== undefined;
    if (!shallow) machine.trail.set(scope, 'resolution', measureComponent(scope));
    return {
      kind: 'deferred',
      spreads: true,
      expression,
      scope: this.subject.owner,
      arguments: shallow ? undefined : scope,
    };
  }

  private apply(machine: Machine, given: readonly ResolvedAttribute[]): void {
    const { builtin, label, scope } = this.call;
    const { subject } = this;
    try {
      // A function's template may have a schema, which is no argument.
      const call = new Invocation(
        label,
        scope,
        scope.operands ? given : given.filter((each) => each.owner !== scope || !hasPassed(each)),
        machine,
      );
      const result = given.some(({ value }) => isLazy(value))
        ? (builtin.whenLazy?.(call) ?? this.deferred(machine))
        : builtin.apply(call);
      if (is('link', result)) machine.redirect(subject, result);
      else machine.finish(subject, result);
    } catch (thrown) {
      if (!(thrown instanceof BadArguments)) throw thrown;
      machine.finish(subject, failed(thrown.complaint));
    }
  }
}
