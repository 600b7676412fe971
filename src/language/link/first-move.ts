import { declareWritten } from '../constraints/variables.js';
import { builtinFor } from '../functions/registry.js';
import { isCall, isTemplate, type Attribute, type Component } from '../tree/component.js';
import { copyComponent, instantiate } from '../tree/copy.js';
import { isConstant, type Call, type Expression } from '../tree/expression.js';
import type { Outcome } from '../tree/value.js';
import { CallFrame } from './call-frame.js';
import { stillTbd } from './complaints.js';
import { failed } from './failed.js';
import { StageFrame, type GatheringFrame } from './gathering-frame.js';
import { LinkFrame } from './link-frame.js';
import type { Machine } from './machine.js';
import { Planned, withValues, type Progress } from './stage.js';
import { isWrittenLazy } from './stand-ins.js';

/** The value that `expression` gives an attribute at once, or the frame that will work it out. */
export function firstMove(
  machine: Machine,
  attribute: Attribute,
  expression: Expression,
): Outcome | LinkFrame | GatheringFrame {
  if (attribute instanceof Planned && !attribute.evaluating) return startPlan(machine, attribute, attribute.plan);
  if (isConstant(expression)) return expression;
  const { owner, declared, tags } = attribute;
  if (tags.includes('sfIgnoreLink')) return leftAlone(machine, expression, owner);
  if (expression.kind === 'tbd')
    return owner.damaged || machine.unplaced.has(declared.name) ? failed(undefined) : stillTbd(attribute);
  if (expression.kind === 'variable')
    return startPlan(machine, attribute, () => declareWritten(machine, attribute, expression));
  if (expression.kind === 'component' && (!isCall(expression) || isTemplate(expression))) return expression;

  const mode = isWrittenLazy(expression) ? 'LAZY' : expression.kind === 'component' ? 'eager' : expression.mode;
  if (mode === 'DATA' || (mode === 'LAZY' && !machine.standIns.isForced(attribute)))
    return { kind: 'deferred', spreads: mode === 'LAZY', expression, scope: owner };
  if (expression.kind === 'link') return new LinkFrame(machine.top, attribute, expression);
  return startCall(machine, attribute, expression);
}

function startPlan({ top }: Machine, attribute: Attribute, plan: () => Progress): StageFrame {
  return new StageFrame(top, attribute, withValues('surface', [], plan), undefined);
}

function startCall(
  { top, budget, live }: Machine,
  attribute: Attribute,
  expression: Call | Component,
): Outcome | CallFrame {
  let scope = expression.kind === 'call' ? expression.body : expression;
  if (expression.kind === 'call' && expression.shared) scope = instantiate(scope, attribute.owner, budget);
  const found = builtinFor(expression.kind === 'call' ? expression.form : 'APPLY', scope, live !== undefined);
  if ('kind' in found) return found;
  return new CallFrame(top, attribute, { builtin: found.builtin, label: found.label, expression, scope });
}

/** For `sfIgnoreLink`: links and calls, at any depth, are kept as data. */
function leftAlone({ budget }: Machine, expression: Expression, scope: Component): Outcome {
  if (isConstant(expression)) return expression;
  if (expression.kind !== 'component' || isCall(expression))
    return { kind: 'deferred', spreads: false, expression, scope };
  const copy = copyComponent(expression, scope, budget);
  for (const inner of copy.attributes) inner.tags = [...inner.tags, 'sfIgnoreLink'];
  return copy;
}
