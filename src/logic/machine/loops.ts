import { domainError } from '../errors.js';
import {
  CONS,
  isStruct,
  listOf,
  NIL,
  operandsOf,
  splitList,
  struct,
  Struct,
  Var,
  type Budget,
  type Term,
} from '../term.js';

/** What one specifier of a loop adds to the predicate that the loop becomes. */
interface Iteration {
  readonly before?: Term;
  /** The arguments of the first call, of the clause that ends the loop, of the other one, and of its last call. */
  readonly first: readonly Term[];
  readonly last: readonly Term[];
  readonly head: readonly Term[];
  readonly next: readonly Term[];
  readonly beforeBody?: Term;
}

function fromTo(from: Term, current: Term, next: Term, to: Term): Iteration {
  const [end, same] = [new Var(), new Var()];
  return { first: [from, to], last: [same, same], head: [current, end], next: [next, end] };
}

function param(shared: readonly Term[]): Iteration {
  return { first: shared, last: shared.map(() => new Var()), head: shared, next: shared };
}

function joined(iterations: readonly Iteration[]): Required<Iteration> {
  const all = (key: 'first' | 'last' | 'head' | 'next'): Term[] => iterations.flatMap((each) => each[key]);
  const goals = (key: 'before' | 'beforeBody'): Term =>
    iterations.reduceRight<Term>((rest, each) => struct(',', each[key] ?? true, rest), true);
  const [first, last, head, next] = [all('first'), all('last'), all('head'), all('next')];
  return { before: goals('before'), first, last, head, next, beforeBody: goals('beforeBody') };
}

function forEach(item: Term, list: Term): Iteration {
  const rest = new Var();
  return { first: [list], last: [NIL], head: [struct(CONS, item, rest)], next: [rest] };
}

function forRange(index: Term, low: Term, high: Term, stride: Term = 1): Iteration {
  const [from, stop, by, next] = [new Var(), new Var(), new Var(), new Var()];
  const before = struct('$loop_range', low, high, stride, from, stop, by);
  const beforeBody = struct('is', next, struct('+', index, by));
  return joined([{ ...fromTo(from, index, next, stop), before, beforeBody }, param([by])]);
}

function count(index: Term, low: Term, high: Term): Iteration {
  const [from, previous] = [new Var(), new Var()];
  const before = struct('is', from, struct('-', low, 1));
  return { ...fromTo(from, previous, index, high), before, beforeBody: struct('is', index, struct('+', previous, 1)) };
}

function forEachArg(item: Term, whole: Term, index: Term = new Var()): Iteration {
  const [arity, source] = [new Var(), new Var()];
  const before = struct(',', struct('=', source, whole), struct('functor', source, new Var(), arity));
  return joined([
    { ...param([source]), before, beforeBody: struct('arg', index, source, item) },
    forRange(index, 1, arity),
  ]);
}

/** Takes each item of the list that `making` gives in one more argument. */
function forEachMade(item: Term, making: string, ...args: Term[]): Iteration {
  const list = new Var();
  return { ...forEach(item, list), before: struct(making, ...args, list) };
}

function multiFor(indices: Term, low: Term, high: Term, stride: Term = 1): Iteration {
  // Only the number of the indices counts here. They are the body's own, and may have a namesake outside it.
  const shape = listOf(splitList(indices).items.map(() => 0));
  return forEachMade(indices, '$multi_range', shape, low, high, stride);
}

function forEachElement(element: Term, array: Term, indices: Term = new Var()): Iteration {
  return forEachMade(struct('-', element, indices), '$elements', array);
}

/** What the specifiers give to the body in each turn. */
function offerOf(budget: Budget, specifiers: Term): Term {
  return listOf(
    operandsOf(',', specifiers, undefined, budget).map(({ term }) => {
      if (!(term instanceof Struct) || term.name === 'fromto')
        throw domainError('iteration_specifier', 'a specifier that `*` or `>>` can join', term, 'nest two loops');
      const { name, args } = term;
      if (isStruct(term, '>>', 2)) return offerOf(budget, args[1]!);
      if (name === '*' || name === 'param')
        return listOf(name === '*' ? args.map((side) => offerOf(budget, side)) : args);
      return listOf(name.startsWith('foreach') ? args.toSpliced(1, 1) : [args[0]!]);
    }),
  );
}

const loopOf = (specifiers: Term, more: Term, body: Term = true): Term =>
  struct('do', struct(',', specifiers, more), body);

/** `A * B`: each turn of one with each turn of the other. */
function product(budget: Budget, one: Term, other: Term): Iteration {
  const [firsts, seconds] = [new Var(), new Var()];
  const turns = (specifiers: Term, list: Term): Term =>
    loopOf(specifiers, struct('foreach', offerOf(budget, specifiers), list));
  const pairs = forEachMade(listOf([offerOf(budget, one), offerOf(budget, other)]), '$combinations', firsts, seconds);
  return { ...pairs, before: struct(',', turns(one, firsts), struct(',', turns(other, seconds), pairs.before!)) };
}

/** `A >> B`: the turns of the inner, which each turn of the outer sets up anew. */
function nested(budget: Budget, outer: Term, inner: Term): Iteration {
  const [list, from, to, rest] = [new Var(), new Var(), new Var(), new Var()];
  const offer = offerOf(budget, inner);
  const adding = loopOf(inner, struct('fromto', from, struct(CONS, offer, rest), rest, to));
  return { ...forEach(offer, list), before: loopOf(outer, struct('fromto', list, from, to, NIL), adding) };
}

const SPECIFIERS = new Map(
  Object.entries<(...args: Term[]) => Iteration>({
    'foreach/2': forEach,
    'foreacharg/2': forEachArg,
    'foreacharg/3': forEachArg,
    'for/3': forRange,
    'for/4': forRange,
    'foreachelem/2': forEachElement,
    'foreachelem/3': forEachElement,
    'foreachindex/2': (indices, array) => forEachElement(new Var(), array, indices),
    'multifor/3': multiFor,
    'multifor/4': multiFor,
    'loop_name/1': () => param([]),
    'count/3': count,
    'fromto/4': fromTo,
  }),
);

function iterationOf(budget: Budget, specifier: Term): Iteration {
  if (isStruct(specifier, '*', 2)) return product(budget, specifier.args[0]!, specifier.args[1]!);
  if (isStruct(specifier, '>>', 2)) return nested(budget, specifier.args[0]!, specifier.args[1]!);
  if (specifier instanceof Struct) {
    if (specifier.name === 'param') return param(specifier.args);
    const known = SPECIFIERS.get(`${specifier.name}/${specifier.args.length}`);
    if (known) return known(...specifier.args);
  }
  const hint = 'before `do`, write `foreach`, `for`, `fromto`, `param` or their kin, and bracket the loop';
  throw domainError('iteration_specifier', 'the specifier of a loop', specifier, hint);
}

export const LOOP = '$loop';

interface Loop {
  readonly before: Term;
  readonly call: Struct;
  readonly ending: Term;
  readonly turn: Term;
}

/**
 * ECLiPSe's `Specifiers do Body`, as a goal and the two clauses of the predicate LOOP that it calls. The body's
 * variables are those clauses' own, but for the `shared` ones.
 */
export function expandLoop(budget: Budget, specifiers: readonly Term[], body: Term, shared: readonly Var[]): Loop {
  // The test for the end unifies both ends of a `fromto`, which may be long, so the other tests go first.
  const isLate = (each: Term): number => Number(each instanceof Struct && each.name === 'fromto');
  const iterations = specifiers.toSorted((a, b) => isLate(a) - isLate(b)).map((each) => iterationOf(budget, each));
  const { before, first, last, head, next, beforeBody } = joined([...iterations, param(shared)]);
  const rest = struct(',', beforeBody, struct(',', body, new Struct(LOOP, next)));
  return {
    before,
    call: new Struct(LOOP, first),
    ending: struct(':-', new Struct(LOOP, last), '!'),
    turn: struct(':-', new Struct(LOOP, head), rest),
  };
}
