import { append, sumOf } from '../../collections/index.js';
import { amountOf, TOLERANCE, type Size } from '../../fleet/index.js';
import { NOWHERE, type Instance, type Spread } from '../../placement/index.js';
import { Stage, type Move } from './stage.js';

/** A VM that is deleted before any move is made. */
export interface Removal {
  readonly host: number;
  readonly size: Size;
}

/** Stands for a deleted VM, which no rule names. */
const NO_MEMBER = -1;

/**
 * A quantity that steps raise when they start and lower when they end. Each step that raises it waits for enough
 * earlier ones to end that it would fit even if every earlier rise had begun. Then any overlap is safe.
 */
class Gauge {
  readonly #falls: { step: number; amount: number }[] = [];

  constructor(
    private peak: number,
    private readonly max: number,
  ) {}

  change(step: number, amount: number, waits: Set<number>): void {
    if (amount < 0) this.#falls.push({ step, amount: -amount });
    if (amount <= 0) return;
    this.peak += amount;
    let excess = this.peak - this.max - TOLERANCE;
    if (excess <= 0) return;
    excess -= sumOf(this.#falls, (fall) => (waits.has(fall.step) ? fall.amount : 0));
    const chosen = [];
    for (const fall of this.#falls) {
      if (excess <= 0) break;
      if (waits.has(fall.step)) continue;
      chosen.push(fall);
      excess -= fall.amount;
    }
    for (const fall of chosen)
      if (excess + fall.amount <= 0) excess += fall.amount;
      else waits.add(fall.step);
  }
}

/**
 * Turns an order that is safe one step at a time into a graph that is safe under any overlap. The steps are the
 * removals and then the moves; the result holds, for each, the earlier ones that it must wait for.
 */
export function waitsOf(instance: Instance, removals: readonly Removal[], moves: readonly Move[]): Set<number>[] {
  const { dimensions, demand, present, room, home } = instance;
  const width = dimensions.length;
  const start = new Stage(instance);
  const { slots, binding, residents } = start;
  const removed = new Map<number, Size[]>();
  for (const { host, size } of removals) append(removed, host, size);

  const hostGauges = new Map<number, Gauge[]>();
  /** One for each dimension, and last the number of VMs. */
  const gaugesOf = (host: number): Gauge[] => {
    if (!hostGauges.has(host)) {
      const [staying, going] = [residents[host]!, removed.get(host) ?? []];
      const gauges = dimensions.map((dimension, d) => {
        const load =
          sumOf(staying, (vm) => present[vm * width + d]!) + sumOf(going, (size) => amountOf(size, dimension));
        return new Gauge(load, room[host * width + d]!);
      });
      hostGauges.set(host, [...gauges, new Gauge(staying.length + going.length, slots[host]!)]);
    }
    return hostGauges.get(host)!;
  };
  const spreadGauges = new Map<Spread, Map<number, Gauge>>();
  const gaugeOf = (spread: Spread, domain: number): Gauge => {
    const byDomain = spreadGauges.get(spread) ?? spreadGauges.set(spread, new Map()).get(spread)!;
    const members = (): number => spread.vms.filter((vm) => spread.domains.of[home[vm]!] === domain).length;
    return byDomain.get(domain) ?? byDomain.set(domain, new Gauge(members(), spread.max)).get(domain)!;
  };

  const departures = new Map<number, { step: number; vm: number }[]>();
  const all = removals.map(({ host, size }, step) => {
    const waits = new Set<number>();
    gaugesOf(host).forEach((gauge, d) => gauge.change(step, d < width ? -amountOf(size, dimensions[d]!) : -1, waits));
    append(departures, host, { step, vm: NO_MEMBER });
    return waits;
  });

  const lastStepOf = new Map<number, number>();
  const resized = new Set<number>();
  for (const move of moves) {
    const { vm, host } = move;
    const step = all.length;
    const waits = new Set(lastStepOf.has(vm) ? [lastStepOf.get(vm)!] : []);
    all.push(waits);
    lastStepOf.set(vm, step);
    if (move.action === 'resize') {
      for (let d = 0; d < width; d++)
        gaugesOf(host)[d]!.change(step, demand[vm * width + d]! - present[vm * width + d]!, waits);
      resized.add(vm);
      continue;
    }

    const from = move.action === 'migrate' ? move.from : NOWHERE;
    for (const left of departures.get(host) ?? []) if (start.mustBeApart(vm, left.vm)) waits.add(left.step);
    for (const constraint of binding[vm]!) {
      if (constraint.type !== 'spread') continue;
      const [source, target] = [constraint.domains.of[from] ?? NOWHERE, constraint.domains.of[host]!];
      if (source === target) continue;
      gaugeOf(constraint, target).change(step, 1, waits);
      if (source !== NOWHERE) gaugeOf(constraint, source).change(step, -1, waits);
    }
    const amount = (d: number): number => (d < width ? (resized.has(vm) ? demand : present)[vm * width + d]! : 1);
    gaugesOf(host).forEach((gauge, d) => gauge.change(step, amount(d), waits));
    if (from === NOWHERE) continue;
    gaugesOf(from).forEach((gauge, d) => gauge.change(step, -amount(d), waits));
    append(departures, from, { step, vm });
  }
  return all;
}
