import { isStruct, struct, Struct, Var, type Term } from '../logic/index.js';
import type { Conjunct, Program } from './program.js';
import { itemsIn, partsOf, variablesIn } from './vocabulary.js';

function replaced(term: Term, values: ReadonlyMap<Term, Term>): Term {
  if (!(term instanceof Struct) || term.ground) return values.get(term) ?? term;
  return new Struct(
    term.name,
    term.args.map((arg) => replaced(arg, values)),
    term.place,
  );
}

/** The same conjunction, with a goal for each item in place of a loop over a written list, so that each can fail early. */
export function unrolled(program: Program): Conjunct[] {
  const earlier = new Set<Term>(program.hostVariables);

  const unroll = (goal: Term): Term[] => {
    if (!(goal instanceof Struct) || !program.isStandard(goal)) return [goal];
    const [first, second] = goal.args as [Term, Term];
    if (isStruct(goal, 'maplist', 2) && (typeof first === 'string' || first instanceof Struct)) {
      const [name, args] = first instanceof Struct ? [first.name, first.args] : [first, []];
      return (name === ':' ? undefined : itemsIn(second))?.map((item) => struct(name, ...args, item)) ?? [goal];
    }
    if (!isStruct(goal, 'forall', 2) || !isStruct(first, 'member', 2) || !program.isStandard(first)) return [goal];
    const [each, list] = first.args as [Term, Term];
    const items = itemsIn(list);
    const inList = new Set(partsOf(list));
    if (!items || !(each instanceof Var) || earlier.has(each) || inList.has(each)) return [goal];
    const bindsNothing = (body: Term): boolean =>
      [...partsOf(body)].every(
        (part) => part !== '!' && (!(part instanceof Var) || program.hostVariables.includes(part)),
      );
    const local = variablesIn(second).filter((part) => !earlier.has(part) && !inList.has(part));
    return items
      .map((item) =>
        replaced(second, new Map<Term, Term>([...local.map((part) => [part, new Var()] as const), [each, item]])),
      )
      .map((body) => (bindsNothing(body) ? body : struct('\\+', struct('\\+', body))));
  };

  return program.conjuncts.flatMap(({ term, span }) => {
    const goals = unroll(term);
    for (const variable of goals.flatMap(variablesIn)) earlier.add(variable);
    return goals.map((goal) => ({ term: goal, span }));
  });
}
