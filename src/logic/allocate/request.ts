// The arguments of `allocate`, checked, with each name turned into its index.
import { sumOf } from '../../collections/index.js';
import { counted, didYouMean, listed } from '../../diagnostics/index.js';
import { domainError, shown, standardError, typeError, type Thrown } from '../errors.js';
import type { Store } from '../store.js';
import { termText } from '../syntax/writer.js';
import { isAtom, isInteger, NIL, Opaque, splitList, struct, Var, type Term } from '../term.js';

/** One integer for each position. */
export type Amounts = readonly number[];

export interface Request {
  readonly providers: Roster;
  readonly capacities: readonly Amounts[];
  readonly consumers: Roster;
  readonly needs: readonly Amounts[];
  readonly positions: number;
  readonly together: readonly (readonly number[])[];
  readonly apart: readonly (readonly number[])[];
  readonly pinned: readonly { readonly consumer: number; readonly provider: number }[];
}

function malformed(culprit: Term, message: string, hint: string): Thrown {
  return standardError(struct('domain_error', 'allocation', culprit), message, hint);
}

function unknownYet(what: string): Thrown {
  const message = `\`allocate\` needs a value for ${what}, and there is none yet`;
  return standardError('instantiation_error', message, 'give it one first; only the result may be left open');
}

function itemsOf(store: Store, list: Term, what: string): Term[] {
  const { items, tail } = splitList(list);
  store.spend(items.length);
  if (tail instanceof Var) throw unknownYet(what);
  if (tail !== NIL) throw typeError('list', `a list for ${what}`, list, 'write it in square brackets');
  return items;
}

/** The providers, or the consumers. */
export class Roster {
  readonly names: readonly Term[];
  readonly indices = new Map<Term, number>();

  constructor(
    store: Store,
    list: Term,
    readonly role: 'provider' | 'consumer',
  ) {
    this.names = itemsOf(store, list, `the ${role}s`);
    for (const name of this.names) {
      this.checkName(name);
      if (this.indices.has(name))
        throw malformed(name, `${shown(name)} is listed twice among the ${role}s`, `give each ${role} its own name`);
      this.indices.set(name, this.indices.size);
    }
  }

  /** For a message. */
  listed(indices: readonly number[]): string {
    return listed(indices.map((index) => shown(this.names[index]!)));
  }

  indexOf(name: Term, where: string): number {
    const index = this.indices.get(name);
    if (index !== undefined) return index;
    this.checkName(name);
    const spellings = this.names.map((each) => termText(each));
    const known = spellings.length > 0 ? `they are ${this.listed([...this.indices.values()])}` : 'there are none';
    const hint = spellings.includes(termText(name))
      ? 'one is spelt alike, but is another kind of value; write both in the same way'
      : (didYouMean(termText(name), spellings) ?? known);
    throw malformed(name, `${shown(name)} is in ${where}, but is not one of the ${this.role}s`, hint);
  }

  private checkName(name: Term): void {
    if (name instanceof Var) throw unknownYet(`each ${this.role}`);
    if (!(isAtom(name) || isInteger(name) || name instanceof Opaque))
      throw typeError('atomic', `a ${this.role}`, name, 'name it with a string, an integer or a component');
  }
}

/** Reads capacities and needs, all of which must be as long as the first. */
class AmountReader {
  first: { readonly length: number; readonly what: () => string } | undefined = undefined;

  constructor(private readonly store: Store) {}

  all(list: Term, owners: Roster, one: string, many: string): Amounts[] {
    const { names, role } = owners;
    const rows = itemsOf(this.store, list, `the ${many}`);
    if (rows.length !== names.length) {
      const message = `\`allocate\` has ${counted(names.length, role)}, but ${counted(rows.length, one, many)}`;
      throw malformed(list, message, `give one list of integers for each ${role}, in the same order`);
    }
    return rows.map((row, index) => this.row(row, () => `the ${one} of ${owners.listed([index])}`));
  }

  private row(row: Term, what: () => string): Amounts {
    const { items, tail } = splitList(row);
    const amounts = tail === NIL ? items : items.length === 0 ? [row] : itemsOf(this.store, row, what());
    this.store.spend(amounts.length);
    const numbers = amounts.map((amount) => {
      if (amount instanceof Var) throw unknownYet(what());
      if (!isInteger(amount))
        throw typeError(
          'integer',
          `an integer in ${what()}`,
          amount,
          'give a whole number, in a smaller unit if need be',
        );
      if (amount < 0)
        throw domainError('not_less_than_zero', `0 or more in ${what()}`, amount, 'remove the minus sign');
      return Number(amount);
    });
    const first = (this.first ??= { length: numbers.length, what });
    if (numbers.length === first.length) return numbers;
    const message = `${what()} has ${counted(numbers.length, 'position')}, but ${first.what()} has ${first.length}`;
    throw malformed(row, message, 'give every capacity and every need the same positions, with 0 where one is unused');
  }
}

export function readRequest(store: Store, args: readonly Term[]): Request {
  const providers = new Roster(store, args[0]!, 'provider');
  const consumers = new Roster(store, args[2]!, 'consumer');
  const reader = new AmountReader(store);
  // While the needs add up to a safe integer, no greater capacity can matter, and all sums stay exact.
  const capacities = reader
    .all(args[1]!, providers, 'capacity', 'capacities')
    .map((capacity) => capacity.map((amount) => Math.min(amount, Number.MAX_SAFE_INTEGER)));
  const needs = reader.all(args[3]!, consumers, 'need', 'needs');
  const positions = reader.first?.length ?? 0;
  for (let position = 0; position < positions; position++)
    if (!Number.isSafeInteger(sumOf(needs, (need) => need[position]!)))
      throw malformed(args[3]!, `the needs in position ${position + 1} add up to 2^53 or more`, 'use a larger unit');

  const groupsOf = (list: Term, kind: string): number[][] =>
    itemsOf(store, list, `the groups to keep ${kind}`).map((group) => {
      const where = `a group to keep ${kind}`;
      return [...new Set(itemsOf(store, group, where).map((name) => consumers.indexOf(name, where)))];
    });
  const [together, apart] = [groupsOf(args[5]!, 'together'), groupsOf(args[6]!, 'apart')];
  const pinned = itemsOf(store, args[7]!, 'the pins').map((pin) => {
    const pair = itemsOf(store, pin, 'a pin');
    if (pair.length !== 2) throw domainError('pin', 'a consumer and its provider', pin, 'write `[consumer, provider]`');
    return { consumer: consumers.indexOf(pair[0]!, 'a pin'), provider: providers.indexOf(pair[1]!, 'a pin') };
  });
  return { providers, capacities, consumers, needs, positions, together, apart, pinned };
}
