import { leastBy, range } from '../../collections/index.js';
import { movedMemory } from '../../placement/index.js';
import type { Journey } from './journey.js';

const VMS_TRIED_FOR_CLEARING = 3;
const HOSTS_TRIED_FOR_CLEARING = 8;
const MOST_BYSTANDERS = 16;
/** In looks at a host. It keeps a large fleet that is jammed all over from being searched for ever. */
const WORK = 100_000_000;

/** Gets VMs moving that each wait for another: by a new end for one, by a spare host, or by clearing a host. */
export class Deadlocks {
  /** The rings that cost a detour, or could not be broken. */
  readonly rings: number[][] = [];
  /** Those that it last had before it. */
  latest: readonly (readonly number[])[] = [];
  readonly #parked = new Set<number>();
  readonly #timesSpare: Int32Array;
  readonly #hosts: readonly number[];
  /** The hosts that have room for the smallest VM of the rings in hand. */
  #open: readonly number[] = [];
  #work = WORK;

  constructor(private readonly journey: Journey) {
    this.#hosts = range(journey.stage.instance.hosts.length);
    this.#timesSpare = new Int32Array(this.#hosts.length);
  }

  /** Whether it got any VM moving. Rings that stand apart are broken together, so that they can turn in parallel. */
  break({ mayClear }: { mayClear: boolean }): boolean {
    const { journey } = this;
    const found = this.#findRings();
    const rings = found.length > 0 ? found : [[...journey.pending].filter((vm) => !journey.nextMove(vm))];
    const [first] = (this.latest = rings);
    if (!first?.length) return false;
    const involved = rings.map((ring) => this.#involvedIn(ring));
    const hasRoom = journey.stage.roomForAny(involved.flat());
    this.#open = this.#hosts.filter(hasRoom);
    if (involved.filter((vms) => this.#redirectOne(vms)).length > 0) return true;
    const parked = rings.filter((ring) => {
      const isParked = this.#open.length > 0 && this.#parkOne(ring, { onlyIfClean: true });
      if (isParked) this.#open = this.#open.filter(hasRoom);
      return isParked;
    });
    for (const ring of parked.length > 0 ? parked : [first]) this.rings.push(ring);
    return parked.length > 0 || this.#parkOne(first, { onlyIfClean: false }) || (mayClear && this.#clearFor(first));
  }

  /** The VMs, still to move, that this one may be waiting for. */
  #blockersOf(vm: number): number[] {
    const { stage, target, pending } = this.journey;
    const host = target[vm]!;
    const mates = stage.bindings.spreadsOn(vm).flatMap((spread) => {
      const there = stage.spreadMates(spread, vm, host);
      return there.length >= spread.max ? there : [];
    });
    return [...mates, ...stage.residents[host]!].filter((other) => other !== vm && pending.has(other));
  }

  #findRings(): number[][] {
    const seen = new Set<number>();
    const rings: number[][] = [];
    for (const start of this.journey.pending) {
      const path: number[] = [];
      let vm: number | undefined = start;
      for (; vm !== undefined && !seen.has(vm) && !this.journey.nextMove(vm); vm = this.#blockersOf(vm)[0]) {
        seen.add(vm);
        path.push(vm);
      }
      if (vm !== undefined && path.includes(vm)) rings.push(path.slice(path.indexOf(vm)));
    }
    return rings;
  }

  /** The ring and those in its way, the cheapest to move first. */
  #involvedIn(ring: readonly number[]): number[] {
    const { bindings, instance } = this.journey.stage;
    return [...new Set([...ring, ...ring.flatMap((vm) => this.#blockersOf(vm))])].sort(
      (a, b) =>
        Number(bindings.repinned.has(a)) - Number(bindings.repinned.has(b)) ||
        movedMemory(instance, a) - movedMemory(instance, b),
    );
  }

  /** No hosts at all, once the work is spent. */
  #lookAt(hosts: readonly number[]): readonly number[] {
    return (this.#work -= hosts.length + 1) > 0 ? hosts : [];
  }

  /** A VM that can end on a host that is open now costs no further migration. */
  #redirectOne(involved: readonly number[]): boolean {
    const { journey } = this;
    const { stage } = journey;
    return involved.some((vm) => {
      const isOpen = (host: number): boolean =>
        host !== stage.hostOf[vm] && journey.leavesRoomForAll(vm, host) && stage.mayEnter(vm, host);
      if (stage.hostOf[vm] === journey.target[vm] || !journey.redirect(vm, this.#lookAt(this.#open), isOpen))
        return false;
      journey.migrate(vm, journey.target[vm]!);
      return true;
    });
  }

  /** The smallest VM whose leaving lets another move and is in nobody's way; failing that, the smallest that can leave. */
  #parkOne(ring: readonly number[], { onlyIfClean }: { onlyIfClean: boolean }): boolean {
    let chosen: { vm: number; host: number } | undefined;
    if (ring.some((vm) => this.journey.nextMove(vm))) return false;
    for (const vm of this.#involvedIn(ring)) {
      const host = this.#parked.has(vm) ? undefined : this.#spareFor(vm, this.#open);
      if (host === undefined || (onlyIfClean && !this.journey.leavesRoomForAll(vm, host))) continue;
      const helps = this.#unblocks(vm, host, ring);
      if (helps || !(chosen || onlyIfClean)) chosen = { vm, host };
      if (helps) break;
    }
    if (chosen) this.#park(chosen.vm, chosen.host);
    return chosen !== undefined;
  }

  #park(vm: number, host: number): void {
    this.#parked.add(vm);
    this.#timesSpare[host]!++;
    this.journey.migrate(vm, host);
  }

  #unblocks(vm: number, host: number, ring: readonly number[]): boolean {
    const { stage } = this.journey;
    const from = stage.hostOf[vm]!;
    stage.set(vm, host);
    const helps = ring.some((other) => other !== vm && this.journey.nextMove(other));
    stage.set(vm, from);
    return helps;
  }

  /** Best is a host that frees the VM's spread domains, stands in nobody's way, and is not busy with other rings. */
  #spareFor(vm: number, hosts: readonly number[], barred?: number): number | undefined {
    const { stage } = this.journey;
    const from = stage.hostOf[vm]!;
    const spreads = stage.bindings.spreadsOn(vm);
    const rank = stage.hostOf.length + 1;
    return leastBy(this.#lookAt(hosts), (host) => {
      if (host === from || host === barred || !stage.mayEnter(vm, host)) return Infinity;
      const staysInDomain = spreads.some(({ domains }) => domains.of[host] === domains.of[from]);
      const isInTheWay = !this.journey.leavesRoomForAll(vm, host);
      return (Number(staysInDomain) * 2 + Number(isInTheWay)) * rank + this.#timesSpare[host]!;
    });
  }

  /** Where no host has room for one of the ring, VMs that had no reason to move make room. */
  #clearFor(ring: readonly number[]): boolean {
    const { journey } = this;
    const { stage } = journey;
    const { dimensions, room } = stage.instance;
    const movers = ring.filter((vm) => !this.#parked.has(vm) && stage.hostOf[vm] !== journey.target[vm]);
    const ways = movers.slice(0, VMS_TRIED_FOR_CLEARING).flatMap((vm) => {
      const lackOn = (host: number): number =>
        Math.max(
          ...dimensions.map((_, d) => {
            const at = host * dimensions.length + d;
            return (stage.load[at]! - room[at]!) / stage.amount(vm, d) || -1;
          }),
        );
      const nearest = this.#lookAt(this.#hosts)
        .filter((host) => host !== stage.hostOf[vm] && stage.bindings.slots[host]! > 0)
        .map((host) => ({ host, lack: lackOn(host) }))
        .sort((a, b) => a.lack - b.lack || 0)
        .slice(0, HOSTS_TRIED_FOR_CLEARING);
      return [journey.target[vm]!, ...nearest.map(({ host }) => host)].flatMap((host) => {
        const bystanders = this.#bystanders(vm, host);
        return bystanders ? { vm, host, bystanders } : [];
      });
    });
    const best = leastBy(ways, ({ vm, host, bystanders }) => bystanders.length - Number(host === journey.target[vm]));
    if (!best) return false;
    for (const { vm, host } of best.bystanders) {
      journey.redirect(vm, [host]);
      this.#park(vm, host);
    }
    this.#park(best.vm, best.host);
    return true;
  }

  /** Moves, safe in this order, after which the VM may enter the host. */
  #bystanders(vm: number, host: number): { vm: number; host: number }[] | undefined {
    const { stage } = this.journey;
    const largestFirst = stage.residents[host]!.filter((other) => !this.#parked.has(other)).sort(
      (a, b) => movedMemory(stage.instance, b) - movedMemory(stage.instance, a),
    );
    const moves: { vm: number; host: number }[] = [];
    for (const other of largestFirst) {
      if (stage.mayEnter(vm, host) || moves.length >= MOST_BYSTANDERS) break;
      const spare = this.#spareFor(other, this.#hosts, this.journey.target[vm]);
      if (spare === undefined) continue;
      stage.set(other, spare);
      moves.push({ vm: other, host: spare });
    }
    const isClear = stage.mayEnter(vm, host);
    for (const move of moves) stage.set(move.vm, host);
    return isClear ? moves : undefined;
  }
}
