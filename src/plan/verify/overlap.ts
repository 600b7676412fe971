import { amountOf, dimensionsOf, membersOf, TOLERANCE, type Rule } from '../../fleet/index.js';
import { Freed } from './freed.js';
import type { StepGraph } from './graph.js';
import type { Transition } from './replay.js';
import { risesWithoutRoom } from './shares.js';
import { collect, type Whereabouts, type World } from './world.js';

/** Checks that no overlap of the steps can overfill a host or break a required rule, even for a moment. */
export function overlapFaults(start: World, transitions: readonly Transition[], graph: StepGraph): string[] {
  const overlaps = new Overlaps(start, transitions, graph);
  overlaps.checkRoom();
  for (const rule of start.fleet.rules.values()) if (rule.priority === 'required') overlaps.checkRule(rule);
  return overlaps.faults;
}

/** 1 for a step that brings a VM to the host, and -1 for one that takes it away. */
function headcountChange({ before, after }: Transition, host: string): number {
  return Number(after?.host === host) - Number(before?.host === host);
}

function byHost(transitions: readonly Transition[]): Map<string, Transition[]> {
  const lists = new Map<string, Transition[]>();
  for (const transition of transitions) {
    const { before, after } = transition;
    collect(lists, before?.host, transition);
    if (after?.host !== before?.host) collect(lists, after?.host, transition);
  }
  return lists;
}

function count<Key>(counts: Map<Key, number>, key: Key, amount = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

class Overlaps {
  readonly faults: string[] = [];
  readonly #byHost: ReadonlyMap<string, readonly Transition[]>;
  readonly #movesByVm = new Map<string, Transition[]>();

  constructor(
    private readonly start: World,
    transitions: readonly Transition[],
    private readonly graph: StepGraph,
  ) {
    this.#byHost = byHost(transitions);
    for (const transition of transitions)
      if (transition.before?.host !== transition.after?.host) collect(this.#movesByVm, transition.step.vm, transition);
  }

  checkRoom(): void {
    this.#byHost.forEach((local, host) => {
      for (const dimension of dimensionsOf(local.map(({ step }) => step.size))) {
        const held = (at: Whereabouts | undefined): number => (at?.host === host ? amountOf(at.size, dimension) : 0);
        const [load, room] = [this.start.load(host, dimension), this.start.room(host, dimension)];
        for (const culprit of this.#exceeding(local, ({ before, after }) => held(after) - held(before), load, room))
          this.#blame(culprit, `overfill the ${dimension} of ${host}`);
      }
    });
  }

  checkRule(rule: Rule): void {
    for (const culprit of this.#breaking(rule)) this.#blame(culprit, `break rule ${rule.name}`);
  }

  #blame({ step }: Transition, what: string): void {
    this.faults.push(`${step.id} (${step.action} ${step.vm}) can ${what}`);
  }

  /**
   * The steps that can take a level over `max`. A rise counts from the start of its step, and a fall from the end.
   *
   * At any moment, take the last listed rise that has started. The level is at most all the rises listed up to it,
   * less the falls that it waited for. So if each rise fits on those terms, every schedule fits. That settles most
   * levels, and the rest are judged exactly.
   */
  #exceeding(
    transitions: readonly Transition[],
    changeBy: (transition: Transition) => number,
    level: number,
    max: number,
  ): Transition[] {
    let falls: Freed | undefined;
    let peak = level;
    for (const transition of transitions) {
      const amount = changeBy(transition);
      if (amount < 0) (falls ??= new Freed(this.graph)).add(transition.position, -amount);
      if (amount <= 0) continue;
      peak += amount;
      const excess = peak - max - 2 * TOLERANCE;
      if (excess > 0 && !falls?.isSureOf(transition.position, excess))
        return risesWithoutRoom(transitions, changeBy, max - level, this.graph);
    }
    return [];
  }

  #breaking(rule: Rule): Transition[] {
    switch (rule.type) {
      case 'colocate':
      case 'constraint':
        return [];
      case 'pin':
      case 'avoid': {
        const moves = this.#movesOf(rule.vms);
        const listed = new Set(moves.length > 0 ? rule.hosts : []);
        return moves.filter(({ after }) => after && listed.has(after.host) !== (rule.type === 'pin'));
      }
      case 'limit':
        return rule.hosts.flatMap((host) => {
          const local = this.#byHost.get(host) ?? [];
          return this.#exceeding(local, (one) => headcountChange(one, host), this.start.on(host).length, rule.max);
        });
      case 'spread':
        return this.#crowding(rule);
      case 'isolate':
        return this.#intruding(rule.vms);
      case 'separate':
        return this.#mixing(rule);
    }
  }

  /** In the order of the list. */
  #movesOf(vms: readonly string[]): Transition[] {
    const moves: Transition[] = [];
    for (const vm of vms) this.#movesByVm.get(vm)?.forEach((move) => moves.push(move));
    return moves.length < 2 ? moves : moves.sort((a, b) => a.position - b.position);
  }

  #crowding({ vms, across, max }: Rule & { type: 'spread' }): Transition[] {
    const moves = this.#movesOf(vms);
    if (moves.length === 0) return [];
    const domainAt = (at: Whereabouts | undefined): string | undefined => at && this.start.domainOf(across, at.host);
    const culprits: Transition[] = [];
    const byDomain = new Map<string, Transition[]>();
    for (const move of moves) {
      const [from, to] = [domainAt(move.before), domainAt(move.after)];
      if (move.after && to === undefined) culprits.push(move);
      if (from === to) continue;
      collect(byDomain, from, move);
      collect(byDomain, to, move);
    }
    const atStart = new Map<string | undefined, number>();
    for (const vm of vms) count(atStart, domainAt(this.start.at(vm)));
    byDomain.forEach((local, domain) => {
      const changeBy = ({ after }: Transition): number => (domainAt(after) === domain ? 1 : -1);
      for (const culprit of this.#exceeding(local, changeBy, atStart.get(domain) ?? 0, max)) culprits.push(culprit);
    });
    return culprits;
  }

  /** The members are one party, and all other VMs another. */
  #intruding(vms: readonly string[]): Transition[] {
    const members = new Set<string | undefined>(vms);
    const partyOf = (vm: string | undefined): number => Number(members.has(vm));
    const entered = this.#movesOf(vms).flatMap(({ after }) => after?.host ?? []);
    return [...new Set([...this.start.hostsOf(vms), ...entered])].flatMap((host) => {
      const local = this.#byHost.get(host);
      if (!local) return [];
      const atStart = this.start.on(host).map(({ vm }) => partyOf(vm));
      return this.#meetingRivals(host, local, atStart, partyOf);
    });
  }

  /** Each group is a party, and other VMs may be anywhere. */
  #mixing(rule: Rule & { type: 'separate' }): Transition[] {
    const moves = this.#movesOf(membersOf(rule));
    if (moves.length === 0) return [];
    const parties = new Map<string, number>();
    const atStart = new Map<string, number[]>();
    rule.groups.forEach((vms, party) => {
      for (const vm of vms) {
        parties.set(vm, party);
        collect(atStart, this.start.at(vm)?.host, party);
      }
    });
    return [...byHost(moves)].flatMap(([host, local]) =>
      this.#meetingRivals(host, local, atStart.get(host) ?? [], (vm) => parties.get(vm) ?? -1),
    );
  }

  /** The arrivals that can find a VM of another party on the host. Later rivals are judged in their own turn. */
  #meetingRivals(
    host: string,
    local: readonly Transition[],
    partiesAtStart: readonly number[],
    partyOf: (vm: string) => number,
  ): Transition[] {
    const present = new Map<number, number>();
    for (const party of partiesAtStart) count(present, party);
    let allPresent = partiesAtStart.length;
    const departures: Transition[] = [];
    /** For each party that arrives, its rivals among the first `read` departures. */
    const rivalsOf = new Map<number, { readonly freed: Freed; gone: number; read: number }>();
    return local.filter((transition) => {
      const [party, change] = [partyOf(transition.step.vm), headcountChange(transition, host)];
      count(present, party, change);
      allPresent += change;
      if (change < 0) departures.push(transition);
      if (change <= 0) return false;
      if (allPresent > (present.get(party) ?? 0)) return true;

      const rivals = rivalsOf.get(party) ?? { freed: new Freed(this.graph), gone: 0, read: 0 };
      rivalsOf.set(party, rivals);
      for (const { step, position } of departures.slice(rivals.read)) {
        if (partyOf(step.vm) === party) continue;
        rivals.freed.add(position, 1);
        rivals.gone++;
      }
      rivals.read = departures.length;
      return rivals.gone > 0 && !rivals.freed.isSureOf(transition.position, rivals.gone);
    });
  }
}
