import { unqualified } from '../machine/compile.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { evaluate } from '../arithmetic.js';
import { domainError, instantiationError } from '../errors.js';
import { deref, isStruct, listOf, NIL, struct, Struct, Var, type Numeric, type Term } from '../term.js';
import { copyTerm, variablesOf } from '../walk.js';
import { checkItemCount, makeList } from './arguments.js';
import { compareNumbers } from './numbers.js';
import { compareTerms, sortTerms } from './order.js';
import { tryEach } from './search.js';

/** Calls `visit` at each solution of `goal`, and `then` once all bindings are undone. */
function exhaust(engine: Engine, goal: Term, visit: () => void, then: () => boolean): true {
  engine.orElse(then);
  return engine.run(goal, () => {
    visit();
    return false;
  });
}

/** Gives `then` a copy of `template` for each solution of `goal`. */
function collect(engine: Engine, template: Term, goal: Term, then: (copies: Term[]) => boolean): true {
  const copies: Term[] = [];
  return exhaust(
    engine,
    goal,
    () => checkItemCount(copies.push(copyTerm(engine, template))),
    () => then(copies),
  );
}

const findAll: Native = (engine, [template, goal, list, tail = NIL]) =>
  collect(engine, template!, goal!, (copies) => engine.unify(list!, makeList(engine, copies, tail)));

const witnessOf = (pair: Term): Term => (pair as Struct).args[0]!;

/** `pairs` are copies of `Witness-Template`. Witnesses that differ only in the names of variables are one group. */
function groupsOf(engine: Engine, pairs: Term[]): { witness: Term; items: Term[] }[] {
  const common: Var[] = [];
  for (const pair of pairs)
    variablesOf(engine, witnessOf(pair)).forEach((each, index) => engine.unify(each, (common[index] ??= each)));
  const groups: { witness: Term; items: Term[] }[] = [];
  for (const pair of sortTerms(engine, pairs, { key: witnessOf })) {
    const [witness, item] = (pair as Struct).args as [Term, Term];
    const latest = groups.at(-1);
    if (latest && compareTerms(engine, latest.witness, witness) === 0) latest.items.push(item);
    else groups.push({ witness, items: [item] });
  }
  return groups;
}

function grouping(isSet: boolean): Native {
  return (engine, [template, quantified, list]) => {
    const hidden = [template!];
    let goal = unqualified(quantified!);
    for (; isStruct(goal, '^', 2); goal = unqualified(goal.args[1]!)) hidden.push(goal.args[0]!);
    const bound = new Set(variablesOf(engine, makeList(engine, hidden)));
    const free = listOf(variablesOf(engine, goal).filter((each) => !bound.has(each)));
    return collect(engine, struct('-', free, template!), goal, (pairs) =>
      tryEach(
        engine,
        groupsOf(engine, pairs),
        ({ witness, items }) =>
          engine.unify(free, witness) &&
          engine.unify(list!, makeList(engine, isSet ? sortTerms(engine, items, { unique: true }) : items)),
      ),
    );
  };
}

/** For `max(Expression)`, `max(Expression, Witness)`, and the same with `min`. */
function extreme(engine: Engine, { name, args: [expression, witness] }: Struct, goal: Term, result: Term): true {
  const sign = name === 'max' ? 1 : -1;
  let best: { value: Numeric; answer: Term } | undefined;
  const visit = (): void => {
    const value = evaluate(engine, expression!);
    if (best && sign * compareNumbers(value, best.value) <= 0) return;
    best = { value, answer: witness === undefined ? value : struct(name, value, copyTerm(engine, witness)) };
  };
  return exhaust(engine, goal, visit, () => best !== undefined && engine.unify(result, best.answer));
}

function total(engine: Engine, expression: Term, goal: Term, result: Term): true {
  let sum: Term = 0;
  const visit = (): void => {
    sum = evaluate(engine, struct('+', sum, expression));
  };
  return exhaust(engine, goal, visit, () => engine.unify(result, sum));
}

const aggregateAll: Native = (engine, args) => {
  const [kind, goal, result] = args as [Term, Term, Term];
  if (kind instanceof Var) throw instantiationError();
  if (kind === 'count') return total(engine, 1, goal, result);
  if (kind instanceof Struct && kind.args.length <= 2 && (kind.name === 'max' || kind.name === 'min'))
    return extreme(engine, kind, goal, result);
  if (kind instanceof Struct && kind.args.length === 1) {
    const template = deref(kind.args[0]!);
    if (kind.name === 'sum') return total(engine, template, goal, result);
    if (kind.name === 'bag') return findAll(engine, [template, goal, result]);
    if (kind.name === 'set')
      return collect(engine, template, goal, (copies) =>
        engine.unify(result, makeList(engine, sortTerms(engine, copies, { unique: true }))),
      );
  }
  throw domainError('aggregate', '`count`, `sum(E)`, `max(E)`, `min(E)`, `bag(T)` or `set(T)`', kind);
};

export const SOLUTIONS: Natives = {
  'findall/3': findAll,
  'findall/4': findAll,
  'bagof/3': grouping(false),
  'setof/3': grouping(true),
  'aggregate_all/3': aggregateAll,
};
