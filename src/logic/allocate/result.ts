// The result argument: a term for each consumer, on which the caller may already have put constraints.
import { counted } from '../../diagnostics/index.js';
import { restrictToValues, valuesLeft } from '../domains/index.js';
import { typeError } from '../errors.js';
import { PARTS_PER_STEP, type Store } from '../store.js';
import { deref, listOf, NIL, splitList, Var, type Term } from '../term.js';
import type { Request, Roster } from './request.js';

/** The providers that an item can still become, ascending. Undefined if nothing narrows them. */
export function providersLeft(store: Store, { indices }: Roster, item: Term): number[] | undefined {
  const values = valuesLeft(item, indices.size);
  if (!values) return undefined;
  store.spend(Math.ceil(values.length / PARTS_PER_STEP));
  const left: number[] = [];
  for (const value of values) {
    const provider = indices.get(value);
    if (provider !== undefined) left.push(provider);
  }
  return left.sort((a, b) => a - b);
}

/** Makes the result a whole list, and gives its items, or else the reason why it can be no allocation. */
export function openResult(store: Store, request: Request, result: Term): Term[] | string {
  const { providers, consumers, together } = request;
  const { items: given, tail } = splitList(result);
  if (tail !== NIL && !(tail instanceof Var)) throw typeError('list', 'a list or a variable as the result', result);
  const { length } = consumers.names;
  if (given.length > length || (tail === NIL && given.length < length))
    return `the result has ${counted(given.length, 'item')} for ${counted(length, 'consumer')}`;
  const rest = Array.from({ length: length - given.length }, () => new Var());
  if (!store.unify(tail, listOf(rest))) return 'the result cannot be a list';
  const items = [...given, ...rest];

  for (const [consumer, item] of given.entries()) {
    const term = deref(item);
    const canBeProvider =
      term instanceof Var
        ? !term.attributes || restrictToValues(store, term, providers.names)
        : providers.indices.has(term);
    if (!canBeProvider) return `what the result allows for ${consumers.listed([consumer])} is none of the providers`;
  }
  for (const group of together)
    if (!group.every((consumer) => store.unify(items[consumer]!, items[group[0]!]!)))
      return `${consumers.listed(group)} must be together, and the result does not allow that`;
  return items;
}
