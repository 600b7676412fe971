// Goals that can be read, but whose answer would not depend on what they seem to ask.
import { didYouMean, error, quoted, warning, type Problem, type Span } from '../diagnostics/index.js';
import { Real, Struct, termText, Var, type Term } from '../logic/index.js';
import { labelTerm, type Column } from './host-table.js';
import type { Conjunct, Program } from './program.js';
import { COMPARISONS, indicatorOf, itemsIn, LABEL_GOALS, variablesIn } from './vocabulary.js';

/** What `and`, `or` and the like are among goals of any kind. */
const FOR_ANY_GOALS = new Map(
  Object.entries({
    'and/2': '(A, B)',
    'or/2': '(A ; B)',
    'nt/1': '\\+ A',
    'implies/2': '(A --> B)',
    'impl/2': '(A --> B)',
  }),
);

/** By the variable that a goal gives their value. */
type Labels = ReadonlyMap<Term, { readonly name: string; readonly values: Column }>;

const shown = (term: Term): string => termText(term, { quoted: true });
const isHost = (term: Term, { hostVariables }: Program): boolean => hostVariables.includes(term as Var);

export function slipsIn(program: Program, all: readonly Conjunct[]): Problem[] {
  const goals = all.flatMap(({ term, span }) =>
    term instanceof Struct && program.isStandard(term) ? { term, span } : [],
  );
  const labels = labelsIn(
    program,
    goals.map(({ term }) => term),
  );
  const slips = goals.flatMap(
    ({ term, span }) =>
      labelAsOperand(term, span) ??
      listAsOne(term, span, program, labels) ??
      numberAsHost(term, span, program) ??
      strayValues(term, span, labels),
  );
  return [...slips, ...loneVariables(program)];
}

function labelsIn({ table }: Program, goals: readonly Struct[]): Labels {
  const labels = new Map<Term, { name: string; values: Column }>();
  for (const goal of goals) {
    const [, name, ...rest] = goal.args;
    if (!LABEL_GOALS.has(indicatorOf(goal)) || typeof name !== 'string') continue;
    const value = rest.pop()!;
    const values = [...table.column(name), ...rest.map(labelTerm)];
    for (const one of goal.name === 'labels' ? (itemsIn(value) ?? []) : [value])
      if (one instanceof Var) labels.set(one, { name, values: [...values, ...(labels.get(one)?.values ?? [])] });
  }
  return labels;
}

function labelAsOperand(goal: Struct, span: Span | undefined): Problem | undefined {
  const instead = FOR_ANY_GOALS.get(indicatorOf(goal));
  if (instead === undefined || !goal.args.some((arg) => LABEL_GOALS.has(indicatorOf(arg)))) return undefined;
  return error(`${quoted(goal.name)} takes comparisons, and a look at a label is none`, {
    span,
    hint: `write \`${instead}\`, or first get the label's value and compare that`,
  });
}

/** The terms that the goal compares with one another. */
function comparedIn(goal: Struct): Term[] {
  const [first, second] = goal.args as [Term, Term];
  if (!COMPARISONS.has(indicatorOf(goal))) return [];
  if (goal.name === 'alldifferent') return itemsIn(first) ?? [];
  return goal.name.startsWith('member') ? [first, ...(itemsIn(second) ?? [])] : [first, second];
}

function listAsOne(goal: Struct, span: Span | undefined, program: Program, labels: Labels): Problem | undefined {
  const isList = (term: Term): boolean => Boolean(itemsIn(term)?.length);
  const isOne = (term: Term): boolean => isHost(term, program) || labels.has(term) || program.table.positions.has(term);
  const compared = comparedIn(goal);
  const isMixed = compared.some(isList) && compared.some(isOne) && (isList(compared[0]!) || isOne(compared[0]!));
  const isNested = goal.name === 'alldifferent' && compared.some((term) => itemsIn(term)?.some(isOne));
  const isValue = goal.name === 'label' && LABEL_GOALS.has(indicatorOf(goal)) && isList(goal.args.at(-1)!);
  if (!isMixed && !isNested && !isValue) return undefined;
  return error('a list stands here for one host or value, so its items would not be compared', {
    span,
    hint: 'use `member(X, List)` for some item, `forall(member(X, List), Goal)` for each, or `flatten/2` to join lists',
  });
}

function numberAsHost(goal: Struct, span: Span | undefined, program: Program): Problem | undefined {
  const compared = comparedIn(goal);
  const number = compared.find((term) => typeof term === 'number');
  if (number === undefined || !compared.some((term) => isHost(term, program))) return undefined;
  return warning(`a host is never the number ${number}`, {
    span,
    hint: program.table.positions.has(String(number))
      ? `write \`'${number}'\` for the host of that name`
      : 'to compare a label, use `label`',
  });
}

/** An integer that no host has now is taken for a threshold, and not for a slip. */
function strayValues(goal: Struct, span: Span | undefined, labels: Labels): Problem[] {
  const [first, ...others] = comparedIn(goal);
  const label = labels.get(first!) ?? (others.length === 1 ? labels.get(others[0]!) : undefined);
  if (!label || label.values.some((value) => value instanceof Var)) return [];
  const { name, values } = label;
  const hasIntegers = values.some((value) => typeof value === 'number');
  return [first!, ...others].flatMap((value) => {
    const isNumber = typeof value === 'number' || value instanceof Real;
    if (values.includes(value) || (isNumber ? hasIntegers : typeof value === 'object')) return [];
    const meant = labelTerm(value);
    const hint = values.includes(meant)
      ? `write \`${shown(meant)}\`: a label that spells an integer or a boolean is that, and any other is text`
      : didYouMean(
          termText(meant),
          values.filter((one) => typeof one === 'string'),
        );
    return warning(`the label ${quoted(name)} is never ${quoted(shown(value))}`, {
      span,
      hint: hint ?? 'compare it with the `labels` of the hosts',
    });
  });
}

function loneVariables(program: Program): Problem[] {
  const uses = program.conjuncts.flatMap(({ term }) => variablesIn(term));
  const names = [...program.variables.keys()];
  return [...program.variables].flatMap(([name, variable]) => {
    if (name.startsWith('_') || uses.indexOf(variable) !== uses.lastIndexOf(variable)) return [];
    return warning(`the variable ${quoted(name)} is named only once, so it can be anything`, {
      span: program.spanOf(variable),
      hint:
        didYouMean(
          name,
          names.filter((other) => other !== name),
        ) ?? `write \`_\` if that is meant, or \`'${name}'\` for the text`,
    });
  });
}
