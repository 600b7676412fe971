import { quoted, type Span } from '../../diagnostics/index.js';
import { deref, label, Opaque, Thrown, Var, type Term } from '../../logic/index.js';
import { pathOf, type Attribute } from '../tree/component.js';
import { attributePath } from '../tree/lineage.js';
import type { Group } from './group.js';
import type { Solver } from './solver.js';
import { shortText, valuesText, type Named, type Part, type Task } from './task.js';
import type { Declared } from './variables.js';

const spanOf = ({ unknown }: Declared): Span => unknown.source.declared.nameSpan;
const isOpen = ({ unknown }: Declared): boolean => deref(unknown.term) instanceof Var;
const isUnconstrained = (term: Term): boolean => term instanceof Var && !term.attributes;

/** Its path from within `within`, if it stands there. */
export function named({ unknown: { source, term } }: Declared, within: string): Named {
  const path = attributePath(source);
  return [path.startsWith(`${within}:`) ? path.slice(within.length + 1) : path, term];
}

function labelling(solver: Solver, automatic: readonly Declared[], span: Span, within: string): Part {
  const goal = (): boolean => {
    const rangeless = automatic.find(({ unknown }) => isUnconstrained(deref(unknown.term)));
    if (!rangeless)
      return label(
        solver.engine,
        automatic.map(({ unknown }) => unknown.term),
      );
    const message = `${quoted(named(rangeless, within)[0])} is automatic, but has no range`;
    throw new Thrown('instantiation_error', message, 'give it one, such as "[1..10]"', spanOf(rangeless));
  };
  const open = (): Named[] => automatic.filter(isOpen).map((each) => named(each, within));
  return { goal, span, named: open, failure: () => `no values fit the goals, from ${valuesText(open())}` };
}

function defaulting(solver: Solver, variable: Declared, value: Term, within: string): Part {
  const { term } = variable.unknown;
  return {
    goal: () => !isOpen(variable) || solver.engine.unify(term, value),
    span: variable.fallback?.origin ?? spanOf(variable),
    failure: () => `the default ${shortText(value)} does not fit, with ${valuesText([named(variable, within)])}`,
  };
}

/** A word stands for the component of that name, if the range has one. */
function defaultOf(solver: Solver, { fallback, range }: Declared, groups: Group[]): Term | undefined {
  if (!fallback) return undefined;
  const { value, origin } = fallback;
  const members = typeof value === 'string' && range && 'values' in range ? range.values : [];
  return (
    members.find((member) => member instanceof Opaque && member.text === value) ??
    solver.terms.termOf(value, origin, groups)
  );
}

/**
 * What gives variables their values after the goals: automatic choice, then defaults, then the user. Answers that were
 * given beforehand come first, which only saves trying what they rule out. `groups` gains those of the variables.
 */
export function completing(solver: Solver, variables: readonly Declared[], within: string, groups: Group[]): Part[] {
  for (const { unknown } of variables) groups.push(unknown.group);
  const [automatic, user] = [variables.filter((each) => each.automatic), variables.filter((each) => each.user)];
  const defaults = variables.flatMap((variable) => {
    const value = defaultOf(solver, variable, groups);
    return value === undefined ? [] : defaulting(solver, variable, value, within);
  });
  return [
    ...user.flatMap((variable) => solver.answers.given(variable) ?? []),
    ...(automatic[0] ? [labelling(solver, automatic, spanOf(automatic[0]), within)] : []),
    ...defaults,
    ...(user[0] ? [solver.answers.asking(user, within, spanOf(user[0]))] : []),
  ];
}

/** Neighbours that goals tie together. One run for each keeps their order, and lets a failure skip the others. */
export function stretchesOf(variables: readonly Declared[]): Declared[][] {
  const stretches: Declared[][] = [];
  for (const variable of variables) {
    const latest = stretches.at(-1);
    if (latest?.[0]?.unknown.group.whole === variable.unknown.group.whole) latest.push(variable);
    else stretches.push([variable]);
  }
  return stretches;
}

/** For variables whose turn comes outside their constraint: at the attribute `about`, or at the end. */
export function completion(solver: Solver, variables: readonly Declared[], about: Attribute): Task {
  const within = pathOf(about.owner);
  const groups: Group[] = [];
  return {
    verdict: () => `the variables that get their values at ${quoted(attributePath(about))} have no solution`,
    title: () => quoted(attributePath(about)),
    span: about.declared.nameSpan,
    about,
    parts: completing(solver, variables, within, groups),
    groups,
    variables: variables.map((each) => named(each, within)),
    hasAnswers: variables.some(({ user }) => user),
    seesAbsence: variables.some(({ fallback }) => fallback),
  };
}
