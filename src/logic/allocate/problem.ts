import { connectedSets, groupBy, sumOf } from '../../collections/index.js';
import type { Store } from '../store.js';
import { deref, Var, type Term } from '../term.js';
import { Meter } from './meter.js';
import type { Amounts, Request } from './request.js';
import { providersLeft } from './result.js';

/** Some of the providers. Equal ranges are one object. */
export interface Range {
  readonly id: number;
  readonly providers: readonly number[];
  /** 1 or 0, by provider. */
  readonly has: Uint8Array;
}

/** Consumers that must share a provider, and so are placed as one. */
export interface Unit {
  readonly index: number;
  readonly consumers: readonly number[];
  /** Its item in the result. */
  readonly item: Term;
  readonly need: Amounts;
  /** What pins and the result leave it. */
  readonly range: Range;
  /** Indices of the groups to keep apart, ascending. */
  readonly groups: readonly number[];
}

export interface Problem {
  readonly request: Request;
  /** In the order of their first consumers. */
  readonly units: readonly Unit[];
  /** By consumer. */
  readonly unitOf: readonly Unit[];
  /** The first is that of all providers. */
  readonly ranges: readonly Range[];
  readonly meter: Meter;
}

export const isFixed = ({ range }: Unit): boolean => range.providers.length === 1;

class Ranges {
  readonly byProviders = new Map<string, Range>();
  readonly whole: Range;

  constructor(
    private readonly meter: Meter,
    private readonly count: number,
  ) {
    this.whole = this.of(Array.from({ length: count }, (_, provider) => provider));
  }

  /** `providers` ascend. */
  of(providers: readonly number[]): Range {
    const key = providers.length === this.count ? 'all' : providers.join();
    let range = this.byProviders.get(key);
    if (range) return range;
    this.meter.count(this.count);
    range = { id: this.byProviders.size, providers, has: new Uint8Array(this.count) };
    for (const provider of providers) range.has[provider] = 1;
    this.byProviders.set(key, range);
    return range;
  }
}

/** `items` are those of the result. The items of consumers to keep together have been unified. */
export function problemOf(store: Store, request: Request, items: readonly Term[]): Problem {
  const { providers, needs, positions, together, apart, pinned } = request;
  const consumers = [...needs.keys()];
  const sharers = groupBy(consumers, (consumer) => {
    const item = deref(items[consumer]!);
    return item instanceof Var ? item : undefined;
  });
  const pins = groupBy(pinned, ({ consumer }) => consumer);
  const meter = new Meter(store);
  const ranges = new Ranges(meter, providers.names.length);
  const links = [...together, ...[...sharers.values()].filter((each) => each.length > 1)];
  const unitOf = new Array<Unit & { groups: number[] }>(consumers.length);

  const units = connectedSets(consumers, links).map((members, index): Unit => {
    const item = items[members[0]!]!;
    let left = providersLeft(store, providers, item);
    const need = new Array<number>(positions).fill(0);
    for (const consumer of members) {
      for (let position = 0; position < positions; position++) need[position]! += needs[consumer]![position]!;
      for (const { provider } of pins.get(consumer) ?? []) left = !left || left.includes(provider) ? [provider] : [];
    }
    const unit = { index, consumers: members, item, need, range: left ? ranges.of(left) : ranges.whole, groups: [] };
    for (const consumer of members) unitOf[consumer] = unit;
    return unit;
  });
  for (const [group, members] of apart.entries())
    if (members.length > 1) for (const consumer of members) unitOf[consumer]!.groups.push(group);
  return { request, units, unitOf, ranges: [...ranges.byProviders.values()], meter };
}

export const totalNeed = (units: readonly Unit[], position: number): number =>
  sumOf(units, ({ need }) => need[position]!);
