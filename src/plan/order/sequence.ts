import { leastBy, sumOf } from '../../collections/index.js';
import { movedMemory, NOWHERE, type Instance, type Layout, type Score } from '../../placement/index.js';
import { completeRoute, resizeOf, Stage, type Move } from './stage.js';

export interface Route {
  readonly layout: Layout;
  /** Safe when run one after another. */
  readonly moves: readonly Move[];
  /** Counts every migration, those to spare hosts too. */
  readonly score: Score;
}

export interface Sequence {
  readonly layout: Layout;
  /** Undefined if a deadlock could not be broken. */
  readonly route: Route | undefined;
  /** The rings of VMs that waited for each other. */
  readonly deadlocks: readonly (readonly number[])[];
}

/** Orders the way to a valid placement, through spare hosts where moves wait for each other. */
export function sequence(layout: Layout): Sequence {
  const attempt = (ringsFirst: boolean): Sequence => {
    const { moves, deadlocks } = new Sequencer(layout.instance, layout.hostOf, ringsFirst).run();
    const migrations = moves?.filter((move) => move.action === 'migrate').length ?? 0;
    return { layout, deadlocks, route: moves && { layout, moves, score: { ...layout.score, migrations } } };
  };
  const eager = attempt(false);
  if (eager.deadlocks.length === 0) return eager;
  // A move that nobody waits for may free a spare host, or fill one.
  return leastBy([eager, attempt(true)], ({ route }) => route?.score.migrations ?? Number.MAX_SAFE_INTEGER)!;
}

class Sequencer {
  readonly #stage: Stage;
  readonly #moves: Move[] = [];
  readonly #deadlocks: number[][] = [];
  readonly #pending = new Set<number>();
  /** By host: the VMs still to arrive. */
  readonly #expected: Set<number>[];
  readonly #parked = new Set<number>();
  readonly #timesSpare: Int32Array;

  constructor(
    private readonly instance: Instance,
    private readonly target: Int32Array,
    private readonly ringsFirst: boolean,
  ) {
    this.#stage = new Stage(instance);
    this.#expected = instance.hosts.map(() => new Set());
    this.#timesSpare = new Int32Array(instance.hosts.length);
    instance.home.forEach((home, vm) => {
      if (home !== NOWHERE) this.#review(vm);
    });
  }

  run(): { moves: Move[] | undefined; deadlocks: number[][] } {
    const deadlocks = this.#deadlocks;
    while (this.#pending.size > 0) {
      const moved =
        this.#advance((vm) => (!this.ringsFirst || this.#isAwaited(vm)) && this.#leavesRoomForAll(vm)) ||
        this.#advanceOnePerHost((vm) => this.#isAwaited(vm)) ||
        (this.ringsFirst && this.#breakDeadlock()) ||
        this.#advanceOnePerHost(() => true) ||
        (!this.ringsFirst && this.#breakDeadlock());
      if (!moved) return { moves: undefined, deadlocks };
    }
    return { moves: completeRoute(this.instance, this.#moves, this.target), deadlocks };
  }

  #awaitsMixedResize(vm: number): boolean {
    return !this.#stage.resized[vm] && resizeOf(this.instance, vm) === 'mixed';
  }

  #review(vm: number): void {
    const arrived = this.#stage.hostOf[vm] === this.target[vm];
    if (arrived) this.#expected[this.target[vm]!]!.delete(vm);
    else this.#expected[this.target[vm]!]!.add(vm);
    if (arrived && !this.#awaitsMixedResize(vm)) this.#pending.delete(vm);
    else this.#pending.add(vm);
  }

  #make(move: Move): void {
    this.#stage.set(move.vm, move.host, move.action === 'resize' || this.#stage.resized[move.vm] === 1);
    this.#moves.push(move);
    this.#review(move.vm);
  }

  #nextMove(vm: number): Move | undefined {
    const stage = this.#stage;
    const [from, host] = [stage.hostOf[vm]!, this.target[vm]!];
    if (from !== host && stage.mayEnter(vm, host)) return { action: 'migrate', vm, from, host };
    return this.#awaitsMixedResize(vm) && stage.mayResize(vm) ? { action: 'resize', vm, host: from } : undefined;
  }

  #advance(isDue: (vm: number) => boolean, onMove?: (move: Move) => void): boolean {
    const before = this.#moves.length;
    for (const vm of [...this.#pending]) {
      const move = isDue(vm) ? this.#nextMove(vm) : undefined;
      if (!move) continue;
      this.#make(move);
      onMove?.(move);
    }
    return this.#moves.length > before;
  }

  /** Where arrivals compete for room, each is followed by a fresh look at what it has freed. */
  #advanceOnePerHost(isDue: (vm: number) => boolean): boolean {
    const entered = new Set<number>();
    return this.#advance(
      (vm) => !entered.has(this.target[vm]!) && isDue(vm),
      (move) => entered.add(move.host),
    );
  }

  #isAwaited(vm: number): boolean {
    const host = this.#stage.hostOf[vm]!;
    return (
      this.#expected[host]!.size > 0 ||
      this.#stage.spreadsOf(vm).length > 0 ||
      this.#stage.residents[host]!.some((other) => this.#awaitsMixedResize(other))
    );
  }

  #leavesRoomForAll(vm: number, host = this.target[vm]!): boolean {
    const stage = this.#stage;
    const arriving = new Set(this.#expected[host]).add(vm);
    return (
      stage.residents[host]!.length + arriving.size <= stage.slots[host]! &&
      stage.hasRoom(host, (d) => sumOf(arriving, (other) => stage.amount(other, d)))
    );
  }

  /** The VMs, still to move, that this one may be waiting for. */
  #blockersOf(vm: number): number[] {
    const stage = this.#stage;
    const host = this.target[vm]!;
    const mates = stage.spreadsOf(vm).flatMap((spread) => {
      const there = stage.spreadMates(spread, vm, host);
      return there.length >= spread.max ? there : [];
    });
    return [...mates, ...stage.residents[host]!].filter((other) => other !== vm && this.#pending.has(other));
  }

  #findRing(): number[] | undefined {
    const seen = new Set<number>();
    for (const start of this.#pending) {
      const path: number[] = [];
      let vm: number | undefined = start;
      for (; vm !== undefined && !seen.has(vm) && !this.#nextMove(vm); vm = this.#blockersOf(vm)[0]) {
        seen.add(vm);
        path.push(vm);
      }
      if (vm !== undefined && path.includes(vm)) return path.slice(path.indexOf(vm));
    }
    return undefined;
  }

  /** Parks one VM on a spare host: the smallest whose leaving lets another move, or else the smallest that can leave. */
  #breakDeadlock(): boolean {
    const ring = this.#findRing() ?? [...this.#pending].filter((vm) => !this.#nextMove(vm));
    if (ring.length === 0) return false;
    this.#deadlocks.push(ring);
    const { repinned } = this.#stage;
    const candidates = [...new Set([...ring, ...ring.flatMap((vm) => this.#blockersOf(vm))])]
      .filter((vm) => !this.#parked.has(vm))
      .sort(
        (a, b) =>
          Number(repinned.has(a)) - Number(repinned.has(b)) ||
          movedMemory(this.instance, a) - movedMemory(this.instance, b),
      );
    let chosen: Move | undefined;
    for (const vm of candidates) {
      const host = this.#spareFor(vm);
      if (host === undefined) continue;
      const move: Move = { action: 'migrate', vm, from: this.#stage.hostOf[vm]!, host };
      const helps = this.#unblocks(move, ring);
      if (helps || !chosen) chosen = move;
      if (helps) break;
    }
    if (!chosen) return false;
    this.#parked.add(chosen.vm);
    this.#timesSpare[chosen.host]!++;
    this.#make(chosen);
    return true;
  }

  #unblocks({ vm, host }: Move, ring: readonly number[]): boolean {
    const stage = this.#stage;
    const [from, resized] = [stage.hostOf[vm]!, stage.resized[vm] === 1];
    stage.set(vm, host, resized);
    const helps = ring.some((other) => other !== vm && this.#nextMove(other));
    stage.set(vm, from, resized);
    return helps;
  }

  /** Best is a host that frees the VM's spread domains, stands in nobody's way, and is not busy with other rings. */
  #spareFor(vm: number): number | undefined {
    const stage = this.#stage;
    const from = stage.hostOf[vm]!;
    const spreads = stage.spreadsOf(vm);
    const rank = this.instance.vms.length + 1;
    return leastBy(this.instance.hosts.keys(), (host) => {
      if (host === from || !stage.mayEnter(vm, host)) return Infinity;
      const staysInDomain = spreads.some(({ domains }) => domains.of[host] === domains.of[from]);
      return (Number(staysInDomain) * 2 + Number(!this.#leavesRoomForAll(vm, host))) * rank + this.#timesSpare[host]!;
    });
  }
}
