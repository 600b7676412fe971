import { suspend } from '../constraints/suspend.js';
import { argumentsOf, Invocation, type Builtin } from '../functions/invocation.js';
import type { Attribute, Component, ResolvedAttribute } from '../tree/component.js';
import { hasPassed } from '../tree/entries.js';
import type { Expression } from '../tree/expression.js';
import { isLazy, type Failed, type Outcome, type Unknown } from '../tree/value.js';
import { measureComponent } from './component-frame.js';
import { failed, lackAmong } from './failed.js';
import { GatheringFrame } from './gathering-frame.js';
import type { Frame, Machine } from './machine.js';
import { withValues, type Progress } from './stage.js';

export interface PendingCall {
  readonly builtin: Builtin;
  /** As the user wrote it, for messages. */
  readonly label: string;
  readonly expression: Expression;
  readonly scope: Component;
}

/** Evaluates a call's arguments, and then applies its function. */
export class CallFrame extends GatheringFrame {
  constructor(
    below: Frame | undefined,
    subject: Attribute,
    private readonly call: PendingCall,
  ) {
    const { builtin, scope } = call;
    super(
      below,
      subject,
      builtin.needs?.(scope) ?? argumentsOf(scope),
      builtin.needs !== undefined,
      builtin.inTurn ?? false,
    );
  }

  protected get selects(): boolean {
    return this.inTurn || this.call.builtin.selects === true;
  }

  protected inspects(given: Attribute): boolean {
    return this.call.builtin.inspects?.(given) ?? true;
  }

  protected despite(failures: readonly Failed[], given: readonly Attribute[]): Outcome | undefined {
    const outcome = this.call.builtin.despiteLack?.(given);
    return outcome !== undefined && failures.every((each) => lackAmong([each]) !== undefined) ? outcome : undefined;
  }

  protected use(machine: Machine, given: readonly ResolvedAttribute[], unknowns: readonly Unknown[]): Progress {
    const { builtin, label, scope } = this.call;
    if (scope.damaged) return failed(undefined);
    // A function's template may have a schema, which is no argument.
    const all = scope.operands ? given : given.filter((each) => each.owner !== scope || !hasPassed(each));
    const call = new Invocation(label, scope, all, machine);
    if (given.some(({ value }) => isLazy(value))) return builtin.whenLazy?.(call) ?? this.deferred(machine);
    if (unknowns.length === 0) return builtin.apply(call);
    if (this.inTurn) return withValues('known', given, () => builtin.apply(call));
    return suspend(call, builtin, this.subject);
  }

  private deferred(machine: Machine): Outcome {
    const { expression, scope } = this.call;
    if (!this.shallow) machine.trail.set(scope, 'resolution', measureComponent(scope));
    return {
      kind: 'deferred',
      spreads: true,
      expression,
      scope: this.subject.owner,
      arguments: this.shallow ? undefined : scope,
    };
  }
}
