import { quoted } from '../../diagnostics/index.js';
import { struct } from '../../logic/index.js';
import { containerFor, hide } from '../functions/container.js';
import { functionNamedBy } from '../functions/forms.js';
import type { Builtin, Invocation } from '../functions/invocation.js';
import { afterSolving, Planned, withValues, type Progress } from '../link/stage.js';
import { isCall, pathOf, type Attribute, type Component, type ResolvedAttribute } from '../tree/component.js';
import { is, isLazy } from '../tree/value.js';
import { planSpecifiers, unifications, type Specifier } from './aggregation.js';
import { resultOf } from './aggregator.js';
import { completing, named } from './completion.js';
import { goalAttributesOf } from './goal-text.js';
import { readGoals, type Goals } from './goals.js';
import type { Group } from './group.js';
import { shortText, valuesText, type Named, type Part, type Task } from './task.js';

/** Components, and calls that make them, are resolved after the goals, so that they can use the chosen values. */
function comesAfterGoals({ written }: Attribute): boolean {
  return is('component', written) && (!isCall(written) || ['Array', 'Set'].includes(functionNamedBy(written) ?? ''));
}

function unifying(call: Invocation, specifier: Specifier, groups: Group[]): Part[] {
  const { terms } = call.machine.solving();
  return unifications(call, specifier).map(({ index, member, given }) => {
    const [own, wanted] = [
      terms.termOf(member.value, member.origin, groups),
      terms.termOf(given.value, given.origin, groups),
    ];
    const failure = (): string =>
      `the member ${quoted(index)} cannot be ${shortText(wanted)}, with ${valuesText([['its value', own]])}`;
    return { goal: struct('=', own, wanted), span: given.origin, failure };
  });
}

function taskOf(
  call: Invocation,
  body: Component,
  { parts, mentions }: Goals,
  specifiers: readonly Specifier[],
  given: readonly ResolvedAttribute[],
): Task {
  const { machine } = call;
  const solver = machine.solving();
  const path = pathOf(body);
  const groups: Group[] = [];
  const open: Named[] = [];
  for (const [position, [{ key, declared }, variable]] of [...mentions].entries()) {
    const { value, origin } = given[position] as ResolvedAttribute;
    const before = groups.length;
    solver.engine.unify(variable, solver.terms.termOf(value, origin, groups));
    if (groups.length > before) open.push([key, variable]);
    machine.used?.add(declared.nameSpan);
  }
  const own = solver.variables.close(body);
  const ownGroups = new Set(own.map(({ unknown }) => unknown.group.whole));
  const due = solver.variables.take(own.filter(({ point }) => !point));
  const unifyingParts = specifiers.flatMap((each) => unifying(call, each, groups));
  return {
    verdict: () => `the constraint ${quoted(path)} has no solution`,
    title: () => quoted(path),
    span: body.span,
    about: call.holder,
    parts: [...unifyingParts, ...parts, ...completing(solver, due, path, groups)],
    groups,
    variables: [...new Map([...open, ...due.map((each) => named(each, path))])],
    hasAnswers: due.some(({ user }) => user),
    // Nothing outside can reach its own variables without running it first.
    seesAbsence: groups.some(({ whole }) => !ownGroups.has(whole)),
  };
}

function evaluate(call: Invocation): Progress {
  const { machine, scope, holder } = call;
  const solver = machine.solving();
  const body = containerFor(call);
  const specifiers = planSpecifiers(call, body);
  const strings = goalAttributesOf(body);
  strings.forEach(hide);
  solver.variables.open(body);
  const inputs = [
    ...body.attributes.filter((each) => !(each instanceof Planned) && !comesAfterGoals(each)),
    ...specifiers.flatMap(({ attribute, unify }) => (unify ? [attribute, unify] : [attribute])),
  ];
  return withValues('whole', inputs, (values) => {
    if (values.some(({ value }) => isLazy(value))) {
      solver.variables.excuse(solver.variables.close(body));
      return { kind: 'deferred', spreads: true, expression: scope, scope: holder.owner };
    }
    return withValues('known', strings, (texts) => {
      const goals = readGoals(call, solver.engine, body, texts);
      return withValues('surface', [...goals.mentions.keys()], (given) => {
        const task = taskOf(call, body, goals, specifiers, given);
        return task.parts.length > 0 ? afterSolving(task, () => resultOf(call, body)) : resultOf(call, body);
      });
    });
  });
}

export const CONSTRAINT: Builtin = { inTurn: true, needs: () => [], apply: evaluate };
