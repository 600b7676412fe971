import { append, sumOf } from '../../collections/index.js';
import { amountOf, type Size } from '../../fleet/index.js';
import { NOWHERE, type Instance, type Spread } from '../../placement/index.js';
import { Bindings } from './bindings.js';
import { Gauge } from './gauge.js';
import { Precedence, type Change } from './precedence.js';
import type { Move } from './stage.js';

/** A VM that is deleted before any move is made. */
export interface Removal {
  readonly host: number;
  readonly size: Size;
  /** Earlier removals that must end first. */
  readonly after: readonly number[];
}

/** Stands for a deleted VM, which no rule names. */
const NO_MEMBER = -1;

/** Turns an order that is safe one step at a time into a graph that is safe under any overlap. Removals come first. */
export class Waits {
  readonly #precedence = new Precedence();
  readonly #bindings: Bindings;
  readonly #width: number;
  /** By host and dimension, and last by count. */
  readonly #levels: Float64Array;
  /** What all the moves together add to each, were nothing to leave. Where that fits, nothing need be watched. */
  readonly #peaks: Float64Array;
  readonly #hostGauges = new Map<number, Gauge>();
  readonly #spreadGauges = new Map<Spread, Map<number, Gauge>>();
  readonly #departures = new Map<number, { step: number; vm: number }[]>();
  readonly #lastStepOf = new Map<number, number>();
  readonly #resized = new Set<number>();

  /** `moves` are all that will be added, in any order. */
  constructor(
    private readonly instance: Instance,
    removals: readonly Removal[],
    moves: readonly Move[],
  ) {
    const { dimensions, present, demand, home, hosts } = instance;
    const width = (this.#width = dimensions.length + 1);
    this.#bindings = Bindings.of(instance);
    const levels = (this.#levels = new Float64Array(hosts.length * width));
    for (let vm = 0; vm < home.length; vm++)
      for (let d = 0; d < width && home[vm] !== NOWHERE; d++)
        levels[home[vm]! * width + d]! += this.#of(present, vm, d);
    const amountIn = (size: Size, d: number): number => (d < width - 1 ? amountOf(size, dimensions[d]!) : 1);
    for (const { host, size } of removals)
      for (let d = 0; d < width; d++) levels[host * width + d]! += amountIn(size, d);
    this.#peaks = levels.slice();
    for (const { action, vm, host } of moves)
      for (let d = 0; d < width; d++) {
        const [before, after] = [this.#of(present, vm, d), this.#of(demand, vm, d)];
        this.#peaks[host * width + d]! += action === 'resize' ? Math.max(0, after - before) : Math.max(before, after);
      }

    for (const { host, size, after } of removals) {
      const step = this.#precedence.add(
        after,
        this.#onHost(host, (d) => -amountIn(size, d)),
      );
      append(this.#departures, host, { step, vm: NO_MEMBER });
    }
  }

  /** By step: the earlier ones that it must wait for. */
  get all(): readonly (readonly number[])[] {
    return this.#precedence.waits;
  }

  lastStepOf(vm: number): number | undefined {
    return this.#lastStepOf.get(vm);
  }

  /** Adds the VM's next step, which must also follow the `given` ones. With no move, it is one that changes no room. */
  add(vm: number, move: Move | undefined, given: readonly number[] = []): void {
    const previous = this.#lastStepOf.get(vm);
    const after = previous === undefined ? [...given] : [previous, ...given];
    if (move && move.action !== 'resize' && this.#bindings.keepsAnyApart)
      for (const left of this.#departures.get(move.host) ?? [])
        if (this.#bindings.mustBeApart(vm, left.vm)) after.push(left.step);
    const step = this.#precedence.add(after, move ? this.#changesBy(move) : []);
    this.#lastStepOf.set(vm, step);
    if (move?.action === 'resize') this.#resized.add(vm);
    if (move?.action === 'migrate') append(this.#departures, move.from, { step, vm });
  }

  #of(amounts: Float64Array, vm: number, d: number): number {
    return d < this.#width - 1 ? amounts[vm * (this.#width - 1) + d]! : 1;
  }

  #changesBy(move: Move): Change[] {
    const { demand, present } = this.instance;
    const { vm, host } = move;
    if (move.action === 'resize') return this.#onHost(host, (d) => this.#of(demand, vm, d) - this.#of(present, vm, d));
    const amounts = this.#resized.has(vm) ? demand : present;
    const changes = this.#onHost(host, (d) => this.#of(amounts, vm, d));
    if (move.action === 'migrate') changes.push(...this.#onHost(move.from, (d) => -this.#of(amounts, vm, d)));
    for (const spread of this.#bindings.on(vm)) {
      if (spread.type !== 'spread') continue;
      const source = move.action === 'migrate' ? spread.domains.of[move.from]! : NOWHERE;
      if (source === spread.domains.of[host]) continue;
      changes.push([this.#gaugeOf(spread, spread.domains.of[host]!), 1]);
      if (source !== NOWHERE) changes.push([this.#gaugeOf(spread, source), -1]);
    }
    return changes;
  }

  #onHost(host: number, amountIn: (dimension: number) => number): Change[] {
    const changes: Change[] = [];
    for (let d = 0, at = host * this.#width; d < this.#width; d++, at++) {
      const max = d < this.#width - 1 ? this.instance.room[at - host]! : this.#bindings.slots[host]!;
      if (this.#peaks[at]! <= max) continue;
      if (!this.#hostGauges.has(at))
        this.#hostGauges.set(at, new Gauge(this.#levels[at]!, max, this.#precedence.ancestorsOf));
      changes.push([this.#hostGauges.get(at)!, amountIn(d)]);
    }
    return changes;
  }

  #gaugeOf(spread: Spread, domain: number): Gauge {
    const { home } = this.instance;
    const byDomain = this.#spreadGauges.get(spread) ?? this.#spreadGauges.set(spread, new Map()).get(spread)!;
    if (!byDomain.has(domain)) {
      const level = sumOf(spread.vms, (vm) => Number(home[vm] !== NOWHERE && spread.domains.of[home[vm]!] === domain));
      byDomain.set(domain, new Gauge(level, spread.max, this.#precedence.ancestorsOf));
    }
    return byDomain.get(domain)!;
  }
}
