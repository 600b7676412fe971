import { evaluate } from '../arithmetic.js';
import { domainError, instantiationError, typeError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Native } from '../machine/procedure.js';
import type { Store } from '../store.js';
import { CONS, deref, isStruct, NIL, struct, Var, type Term } from '../term.js';
import { checkItemCount, countFrom, generate, integerFrom, itemsOf, makeList, walkList } from './arguments.js';
import { arrayOf, isArray, leavesOf, membersOf, subjectsIn, subscript } from './collections.js';

function freshArray(store: Store, sizes: readonly number[]): Term {
  let level = generate(
    store,
    sizes.reduce((product, size) => product * size, 1),
    () => new Var(),
  );
  for (const size of sizes.toReversed()) {
    if (size === 0) throw domainError('not_less_than_one', 'a size from 1 up', size);
    const items = level;
    level = generate(store, items.length / size, (index) => arrayOf(items.slice(index * size, (index + 1) * size)));
  }
  return level[0]!;
}

function sizesOf(store: Store, array: Term): number[] {
  if (array === NIL) return [0];
  if (!isArray(array)) throw typeError('array', 'an array', array, 'make one with `dim/2` or `array_list/2`');
  const sizes = [];
  for (let at: Term = array; isArray(at); at = deref(at.args[0]!)) sizes.push(at.args.length);
  store.spend(sizes.length);
  return sizes;
}

const dim: Native = (engine, [array, sizes]) => {
  if (!(array instanceof Var)) return engine.unify(sizes!, makeList(engine, sizesOf(engine, array!)));
  const wanted = itemsOf(engine, sizes!).map((size) => countFrom(evaluate(engine, size)));
  if (wanted.length === 0) throw domainError('non_empty_list', 'a list with at least one size', NIL);
  return engine.unify(array, wanted[0] === 0 ? NIL : freshArray(engine, wanted));
};

/** Every way to take one item from each list, in lexical order. */
function combinations(store: Store, lists: readonly (readonly Term[])[]): Term {
  const count = lists.reduce((product, { length }) => product * length, 1);
  const combination = (index: number): Term => {
    let stride = count;
    return makeList(
      store,
      lists.map((items) => items[Math.floor(index / (stride /= items.length)) % items.length]!),
    );
  };
  return makeList(store, generate(store, count, combination));
}

function span(store: Store, low: number, high: number, stride: number): Term[] {
  if (stride === 0) throw domainError('not_zero', 'a stride other than 0', stride);
  return generate(store, Math.floor((high - low) / stride) + 1, (index) => low + index * stride);
}

/** For `multifor`. A bound or a stride that is no list holds for every dimension. */
const multiRange: Native = (engine, [indices, low, high, stride, result]) => {
  const given = [low!, high!, stride!];
  const sample = [...given, indices!].find((each) => isStruct(each, CONS, 2));
  if (sample === undefined) throw instantiationError('write the indices or the bounds as a list');
  const { length } = walkList(engine, sample).items;
  const [lows, highs, strides] = given.map((each) => {
    const items = isStruct(each, CONS, 2) ? itemsOf(engine, each) : generate(engine, length, () => each);
    if (items.length !== length) throw domainError('same_length', 'one bound for each index', each);
    return items.map((item) => safeInteger(evaluate(engine, item)));
  }) as [number[], number[], number[]];
  const spans = lows.map((from, at) => span(engine, from, highs[at]!, strides[at]!));
  return engine.unify(result!, combinations(engine, spans));
};

function safeInteger(term: Term): number {
  if (typeof integerFrom(term) === 'bigint') checkItemCount(Infinity);
  return term as number;
}

/** For `foreachelem`: each element, with the list of its indices. */
const elements: Native = (engine, [array, result]) => {
  const spans = sizesOf(engine, array!).map((size) => span(engine, 1, size, 1));
  const paths = itemsOf(engine, combinations(engine, spans));
  const pairs = paths.map((path) => struct('-', subscript(engine, array!, path), path));
  return engine.unify(result!, makeList(engine, pairs));
};

const toList: Native = (engine, [collection, list]) =>
  engine.unify(list!, makeList(engine, membersOf(engine, collection!)));

export const ARRAYS: Natives = {
  'dim/2': dim,
  'is_array/1': (_, [term]) => term === NIL || isArray(term!),
  'subscript/3': (engine, [array, indices, item]) => engine.unify(item!, subscript(engine, array!, indices!)),
  'array_list/2': (engine, args) =>
    args[0] instanceof Var ? engine.unify(args[0], arrayOf(itemsOf(engine, args[1]!))) : toList(engine, args),
  'collection_to_list/2': toList,
  'eval_to_list/2': toList,
  'collection_to_array/2': (engine, [from, array]) => engine.unify(array!, arrayOf(membersOf(engine, from!))),
  'flatten_array/2': (engine, [array, list]) => engine.unify(list!, makeList(engine, leavesOf(engine, array!))),
  'array_flat/3': (engine, [depth, array, flat]) =>
    engine.unify(flat!, arrayOf(leavesOf(engine, array!, depth === -1 ? Infinity : countFrom(depth!)))),
  '$subjects/2': (engine, [collection, list]) => engine.unify(list!, makeList(engine, subjectsIn(engine, collection!))),
  '$multi_range/5': multiRange,
  '$elements/2': elements,
  '$combinations/3': (engine, [one, other, result]) =>
    engine.unify(result!, combinations(engine, [itemsOf(engine, one!), itemsOf(engine, other!)])),
};
