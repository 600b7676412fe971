import { domainError, typeError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { CONS, deref, isStruct, NIL, Struct, Var, type Term } from '../term.js';
import { countFrom, generate, integerFrom, itemsOf, makeList, notAList, walkList } from './arguments.js';
import { sortTerms } from './order.js';
import { integers, tryEach } from './search.js';

const length: Native = (engine, args) => {
  const [list, size] = args as [Term, Term];
  const { items, tail } = walkList(engine, list);
  const wanted = size instanceof Var ? undefined : Number(integerFrom(size));
  if (tail === NIL) return engine.unify(size, items.length);
  if (!(tail instanceof Var)) throw notAList(list);
  const extendTo = (count: number): boolean =>
    engine.unify(
      tail,
      makeList(
        engine,
        generate(engine, count - items.length, () => new Var()),
      ),
    );
  if (wanted !== undefined) return countFrom(size) >= items.length && extendTo(wanted);
  if (tail === size) return false;
  return tryEach(engine, integers(items.length, Infinity), (count) => engine.unify(size, count) && extendTo(count));
};

/** A predicate that makes one whole list from another. */
const mapping =
  (change: (items: Term[], engine: Engine) => Term[]): Native =>
  (engine, [list, result]) =>
    engine.unify(result!, makeList(engine, change(itemsOf(engine, list!), engine)));

function pairKey(pair: Term): Term {
  if (isStruct(pair, '-', 2)) return pair.args[0]!;
  throw typeError('pair', 'a pair such as `key-value`', pair);
}

/** With a `position` of 0 the item itself, and else that argument of it. */
export function keyAt(position: number): (item: Term) => Term {
  return (item) => {
    if (position === 0) return item;
    const key = item instanceof Struct ? item.args[position - 1] : undefined;
    if (key === undefined) throw typeError('compound', `a compound term with an argument ${position}`, item);
    return key;
  };
}

function sortBy(engine: Engine, items: Term[], key: (item: Term) => Term, order: string): Term[] {
  // A single item is never compared, and must be checked all the same.
  items.forEach(key);
  return sortTerms(engine, items, { key, unique: !order.includes('='), sign: order.includes('<') ? 1 : -1 });
}

const sortWithKey: Native = (engine, [position, order, list, result]) => {
  const key = keyAt(countFrom(position!));
  if (typeof order !== 'string') throw typeError('atom', 'an order such as `@<`', order!);
  if (!/^@?(<|=<|>|>=)$/.test(order)) throw domainError('order', '`@<`, `@=<`, `@>` or `@>=`', order);
  return engine.unify(result!, makeList(engine, sortBy(engine, itemsOf(engine, list!), key, order)));
};

function withoutRepeats(items: Term[], engine: Engine): Term[] {
  const key = (index: Term): Term => items[index as number]!;
  const firsts = new Set(sortTerms(engine, [...items.keys()], { key, unique: true }));
  return items.filter((_, index) => firsts.has(index));
}

const flatten: Native = (engine, [whole, result]) => {
  const leaves: Term[] = [];
  const waiting = [whole!];
  while (waiting.length > 0) {
    engine.spend(1);
    const term = deref(waiting.pop()!);
    if (isStruct(term, CONS, 2)) waiting.push(term.args[1]!, term.args[0]!);
    else if (term !== NIL) leaves.push(term);
  }
  return engine.unify(result!, makeList(engine, leaves));
};

const halves: Native = (engine, [list, front, back]) => {
  const items = itemsOf(engine, list!);
  const rest = items.splice(items.length >> 1);
  return engine.unify(front!, makeList(engine, items)) && engine.unify(back!, makeList(engine, rest));
};

export const LISTS: Natives = {
  'length/2': length,
  'msort/2': mapping((items, engine) => sortTerms(engine, items)),
  'sort/2': mapping((items, engine) => sortTerms(engine, items, { unique: true })),
  'sort/4': sortWithKey,
  'keysort/2': mapping((items, engine) => sortBy(engine, items, pairKey, '=<')),
  'list_to_set/2': mapping(withoutRepeats),
  'flatten/2': flatten,
  '$halves/3': halves,
  '$count/1': (_, [count]) => countFrom(count!) >= 0,
};
