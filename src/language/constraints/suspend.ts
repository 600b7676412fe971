import { listOf, Var, whenGround } from '../../logic/index.js';
import { BadArguments, type Builtin, type Invocation } from '../functions/invocation.js';
import { failuresOf } from '../link/component-frame.js';
import { failed, failedBecause } from '../link/failed.js';
import type { Attribute } from '../tree/component.js';
import { joined } from '../tree/influence.js';
import type { Outcome, Unknown } from '../tree/value.js';
import { merged } from './group.js';

function resultOf(call: Invocation, builtin: Builtin): Outcome {
  const failures = failuresOf(call.all);
  if (failures.length > 0) return failedBecause(failures);
  try {
    // Only a function that runs in turn goes on with a link or a stage.
    return builtin.apply(call) as Outcome;
  } catch (thrown) {
    if (thrown instanceof BadArguments) return failed(thrown.complaint);
    throw thrown;
  }
}

/** A variable for the result of a call, which is made as soon as the variables in its arguments have values. */
export function suspend(call: Invocation, builtin: Builtin, source: Attribute): Unknown {
  const solver = call.machine.solving();
  const { engine, terms } = solver;
  const shallow = builtin.needs !== undefined;
  const groups = solver.unknownsIn(call.all, shallow).map(({ group }) => group);
  const group = merged(engine.trail, groups);
  engine.trail.set(group, 'influence', joined(group.influence, source.influence));
  const unknown: Unknown = { kind: 'unknown', term: Object.assign(new Var(), { external: true }), group, source };
  const inspected = call.all.filter((argument) => builtin.inspects?.(argument) ?? true);
  const attempt = (): boolean => {
    const open = solver.unknownsIn(inspected, shallow);
    if (open.length > 0) return whenGround(engine, listOf(open.map(({ term }) => term)), attempt);
    const result = resultOf(call, builtin);
    engine.trail.set(unknown, 'result', result);
    return engine.unify(unknown.term, terms.termOf(result, source.origin, []));
  };
  engine.place = source.declared.valueSpan;
  attempt();
  return unknown;
}
