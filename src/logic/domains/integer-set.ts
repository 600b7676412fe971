import type { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { overflowError } from './errors.js';
import { extend, intersection, rangeFrom, SAFE, sameRanges, sizeOf, type Ranges } from './ranges.js';

const WORD = 32;
const ENDS_PER_STEP = 32;

/** `bounds` includes `binding`, and `domain` includes both. */
export type Change = 'binding' | 'bounds' | 'domain';

export interface Watcher {
  readonly propagator: Propagator;
  readonly next: Watcher | undefined;
}

type Saved = Pick<
  IntegerSet,
  'min' | 'max' | 'size' | 'base' | 'bits' | 'gapped' | 'onBinding' | 'onBounds' | 'onDomain' | 'stamp'
>;

/**
 * A set that only shrinks, and schedules its watchers when it does. Each change gives false if it would leave nothing.
 * It is all of `min..max`, unless `bits` or `gapped` says otherwise.
 */
export class IntegerSet {
  size: number;
  /** Of a narrow set with gaps: bit 0 stands for `base`. Otherwise 0. */
  bits = 0;
  base = 0;
  /** Of a wide set with gaps. */
  gapped: Ranges | undefined = undefined;
  onBinding: Watcher | undefined = undefined;
  onBounds: Watcher | undefined = undefined;
  onDomain: Watcher | undefined = undefined;
  stamp = -1;

  constructor(
    public min: number,
    public max: number,
  ) {
    this.size = max - min + 1;
  }

  /** Two sets have the same once their variables are unified. */
  get subject(): unknown {
    return this;
  }

  has(value: number): boolean {
    if (value < this.min || value > this.max) return false;
    if (this.bits !== 0) return (this.bits & (1 << (value - this.base))) !== 0;
    return !this.gapped || this.gapped[rangeFrom(this.gapped, value)]! <= value;
  }

  ranges(): Ranges {
    if (this.bits === 0) return this.gapped ?? [this.min, this.max];
    const ranges: number[] = [];
    for (let value = this.min; value <= this.max; value++) if (this.has(value)) extend(ranges, value, value);
    return ranges;
  }

  meets(store: Store, ranges: Ranges): boolean {
    if (ranges.length === 2 && ranges[0] === ranges[1]) return this.has(ranges[0]!);
    const at = rangeFrom(ranges, this.min);
    if (at === ranges.length || ranges[at]! > this.max) return false;
    return ranges[at]! <= this.min || ranges[at + 1]! >= this.max || this.common(store, ranges).length > 0;
  }

  watch(store: Store, propagator: Propagator, change: Change): void {
    if (this.size === 1) return;
    this.save(store);
    if (change === 'binding') this.onBinding = { propagator, next: this.onBinding };
    else if (change === 'bounds') this.onBounds = { propagator, next: this.onBounds };
    else this.onDomain = { propagator, next: this.onDomain };
  }

  fix(store: Store, value: number): boolean {
    if (!this.has(value)) return false;
    if (value > SAFE || value < -SAFE) throw overflowError();
    return this.size === 1 || this.become(store, value, value, 1, 0, undefined);
  }

  /** An end past the safe integers may be inexact. */
  narrow(store: Store, low: number, high: number): boolean {
    const min = low > this.min && low >= -SAFE ? low : this.min;
    const max = high < this.max && high <= SAFE ? high : this.max;
    if (min === this.min && max === this.max) return true;
    if (min > max) return false;
    if (this.bits !== 0) return this.keepBits(store, this.bits & bitsOf(min - this.base, max - this.base));
    return this.gapped ? this.keep(store, [min, max]) : this.become(store, min, max, max - min + 1, 0, undefined);
  }

  remove(store: Store, value: number): boolean {
    if (value < this.min || value > this.max) return true;
    if (this.bits !== 0) return this.keepBits(store, this.bits & ~(1 << (value - this.base)));
    if (this.size === 1) return false;
    if (this.max - this.min < WORD && !this.gapped) {
      this.save(store);
      this.base = this.min;
      return this.keepBits(store, bitsOf(0, this.max - this.min) & ~(1 << (value - this.min)));
    }
    if (value > SAFE || value < -SAFE || !this.has(value)) return true;
    if (value === this.min) return this.narrow(store, value + 1, Infinity);
    if (value === this.max) return this.narrow(store, -Infinity, value - 1);
    return this.keep(store, [-Infinity, value - 1, value + 1, Infinity]);
  }

  keep(store: Store, allowed: Ranges): boolean {
    const left = this.common(store, allowed);
    if (this.size <= SAFE ? sizeOf(left) === this.size : sameRanges(left, this.ranges())) return true;
    return this.replace(store, left);
  }

  restore(saved: Saved): void {
    this.min = saved.min;
    this.max = saved.max;
    this.size = saved.size;
    this.base = saved.base;
    this.bits = saved.bits;
    this.gapped = saved.gapped;
    this.onBinding = saved.onBinding;
    this.onBounds = saved.onBounds;
    this.onDomain = saved.onDomain;
    this.stamp = saved.stamp;
  }

  protected replace(store: Store, ranges: Ranges): boolean {
    if (ranges.length === 0) return false;
    const min = ranges[0]!;
    const max = ranges[ranges.length - 1]!;
    if (ranges.length === 2) return this.become(store, min, max, max - min + 1, 0, undefined);
    if (max - min >= WORD) return this.become(store, min, max, sizeOf(ranges), 0, ranges);
    let bits = 0;
    for (let at = 0; at < ranges.length; at += 2) bits |= bitsOf(ranges[at]! - min, ranges[at + 1]! - min);
    this.save(store);
    this.base = min;
    return this.become(store, min, max, sizeOf(ranges), bits, undefined);
  }

  /** One value is left. */
  protected settled?(store: Store): boolean;

  private common(store: Store, others: Ranges): Ranges {
    const own = this.ranges();
    store.spend(Math.floor((own.length + others.length) / ENDS_PER_STEP));
    return intersection(own, others);
  }

  private keepBits(store: Store, bits: number): boolean {
    if (bits === 0) return false;
    if (bits === this.bits) return true;
    const min = this.base + (WORD - 1 - Math.clz32(bits & -bits));
    const max = this.base + (WORD - 1 - Math.clz32(bits));
    return this.become(store, min, max, countBits(bits), bits, undefined);
  }

  private become(store: Store, min: number, max: number, size: number, bits: number, gapped?: Ranges): boolean {
    if (min > SAFE || max < -SAFE) throw overflowError();
    this.save(store);
    if (size === 1) schedule(store, this.onBinding);
    if (min !== this.min || max !== this.max) schedule(store, this.onBounds);
    schedule(store, this.onDomain);
    // Adding 0 turns -0 into 0.
    this.min = min + 0;
    this.max = max + 0;
    this.size = size;
    this.bits = bits;
    this.gapped = gapped;
    return size > 1 || (this.settled?.(store) ?? true);
  }

  private save({ trail }: Store): void {
    if (this.stamp === trail.stamp) return;
    const { min, max, size, base, bits, gapped, onBinding, onBounds, onDomain, stamp } = this;
    trail.save<Saved>(this, { min, max, size, base, bits, gapped, onBinding, onBounds, onDomain, stamp });
    this.stamp = trail.stamp;
  }
}

/** Has `propagator` run now, and after each such change to `sets`. */
export function start(store: Store, propagator: Propagator, sets: readonly IntegerSet[], change: Change): true {
  for (const set of sets) set.watch(store, propagator, change);
  store.agenda.add(propagator);
  return true;
}

export function schedule({ agenda }: Store, first: Watcher | undefined): void {
  for (let watcher = first; watcher; watcher = watcher.next) agenda.add(watcher.propagator);
}

const bitsOf = (first: number, last: number): number => (-1 << first) & (-1 >>> (WORD - 1 - last));

function countBits(bits: number): number {
  const pairs = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
