// Where each VM is, from the copies that were found and from what state remembers.
import { groupBy } from '../collections/index.js';
import { sortedNames } from '../fleet/index.js';
import type { DoubledVm, Fleet, Migration, ObservedHost, ObservedVm, Snapshot, StaleCopy } from '../fleet/index.js';
import type { JournalEntry, Sighting, State } from '../state/index.js';
import { doubledVm, expectedHostOf, possibleSightings, transitOf } from './doubts.js';
import { heirAmong, isRemoval, mayYetAppear, staleEntries } from './stale.js';

const NONE: readonly never[] = [];

/** Gathers a snapshot, a VM at a time. */
export class Whereabouts {
  readonly #vms = new Map<string, ObservedVm>();
  readonly #doubled: DoubledVm[] = [];
  readonly #vanished: string[] = [];
  readonly #stale: StaleCopy[] = [];
  readonly #inTransit = new Map<string, Migration>();
  readonly #expected = new Map<string, string>();
  readonly #givenUp = new Map<string, string>();
  readonly #unfinished: ReadonlyMap<string, readonly JournalEntry[]>;
  readonly #fenced: ReadonlyMap<string, readonly { readonly host: string }[]>;

  constructor(
    private readonly fleet: Fleet,
    private readonly state: State,
    private readonly hosts: Map<string, ObservedHost>,
    private readonly assumedEmpty: ReadonlySet<string>,
    private readonly stepMs: number,
  ) {
    const entries = staleEntries(state);
    this.#fenced = groupBy(entries, ({ vm }) => vm);
    this.#unfinished = groupBy(state.unfinished, (step) => (isRemoval(step, entries) ? undefined : step.vm));
  }

  /** `copies` are all that have this fleet's mark, by name. */
  gather(copies: ReadonlyMap<string, readonly ObservedVm[]>): Snapshot & { vms: Map<string, ObservedVm> } {
    for (const name of namesOf(this.fleet, [copies, this.state.vms, this.#unfinished, this.#fenced]))
      this.#locate(name, copies.get(name) ?? NONE);
    return {
      vms: this.#vms,
      hosts: this.hosts,
      vanished: this.#vanished,
      doubled: this.#doubled,
      underWay: sortedNames(this.state.unfinished.flatMap(({ event, vm }) => (event === 'begin' ? vm : []))),
      inTransit: this.#inTransit,
      expected: this.#expected,
      stale: this.#stale,
      givenUp: this.#givenUp,
    };
  }

  #locate(name: string, copies: readonly ObservedVm[]): void {
    const last = this.state.vms.get(name);
    const steps = this.#unfinished.get(name) ?? NONE;
    const found = this.#withoutStale(name, copies, last, steps);
    const twins = found.length > 1 ? doubledVm(name, found, steps, this.stepMs) : undefined;
    if (twins) this.#doubled.push(twins);
    const running = found.find((copy) => copy.running);
    const vm = (twins && found.find(({ host }) => host === twins.migration?.to)) ?? running ?? found[0];
    const hideouts = running ? NONE : this.#hideouts(last, steps);
    if (hideouts[0]) {
      this.#hide(name, hideouts[0], hideouts, steps);
      // It may be running where it cannot be seen, so a stopped copy must not be started.
      for (const copy of found) this.#setAside(name, copy);
    } else if (vm) this.#vms.set(name, withMemory(vm, last, steps));
    else this.#miss(name, last, steps);
  }

  #withoutStale(
    name: string,
    copies: readonly ObservedVm[],
    last: Sighting | undefined,
    steps: readonly JournalEntry[],
  ): readonly ObservedVm[] {
    const given = this.#fenced.get(name)?.flatMap(({ host }) => copies.filter((copy) => copy.host === host));
    if (!given?.length) return copies;
    const others = copies.filter((copy) => !given.includes(copy));
    const isElsewhere =
      others.length > 0 ||
      this.#hideouts(last, steps).length > 0 ||
      mayYetAppear(this.#open(steps), given, this.stepMs) ||
      (this.#hasVanished(last, steps) && this.#mayHaveBeenMoved(name, last));
    const heir = isElsewhere ? undefined : heirAmong(given);
    for (const copy of given.filter((one) => one !== heir)) {
      this.#stale.push({ vm: name, host: copy.host, running: copy.running });
      this.#setAside(name, copy);
    }
    return heir ? [heir] : others;
  }

  #hide(name: string, sighting: Sighting, hideouts: readonly Sighting[], steps: readonly JournalEntry[]): void {
    const hasRun = !steps.some(({ action }) => action === 'create');
    const others = sortedNames(hideouts.flatMap(({ host }) => (host === sighting.host ? [] : host)));
    const rare = others.length > 0 && { mayBeOn: others };
    this.#vms.set(name, { ...sighting, running: hasRun, fingerprint: undefined, ...rare });
    if (!this.hosts.has(sighting.host))
      this.hosts.set(sighting.host, { reachable: false, error: 'it is not in the model', foreign: [] });
  }

  #miss(name: string, last: Sighting | undefined, steps: readonly JournalEntry[]): void {
    const open = this.#open(steps);
    const [transit, host] = [transitOf(open, this.stepMs), expectedHostOf(open)];
    if (transit) this.#inTransit.set(name, transit);
    if (host !== undefined) this.#expected.set(name, host);
    if (this.#hasVanished(last, steps)) this.#vanished.push(name);
    const fenced = last ? undefined : this.#fenced.get(name)?.at(-1);
    if (fenced) this.#givenUp.set(name, fenced.host);
  }

  /** It takes room as a foreign VM does, and no plan touches it. */
  #setAside(name: string, { host, size, running }: ObservedVm): void {
    const seen = this.hosts.get(host);
    const copy = { name, size, fleet: this.fleet.name, running };
    if (seen) this.hosts.set(host, { ...seen, foreign: [...seen.foreign, copy] });
  }

  #hideouts(last: Sighting | undefined, steps: readonly JournalEntry[]): Sighting[] {
    return possibleSightings(last, steps).filter(({ host }) => this.#isSilent(host));
  }

  #hasVanished(last: Sighting | undefined, steps: readonly JournalEntry[]): last is Sighting {
    return last !== undefined && !this.#isTakenAsEmpty(last.host) && !steps.some(({ action }) => action === 'delete');
  }

  /** By hand, to a host that does not answer. */
  #mayHaveBeenMoved(name: string, last: Sighting): boolean {
    const provider = (this.fleet.vms.get(name) ?? this.fleet.hosts.get(last.host))?.provider;
    return [...this.fleet.hosts.values()].some((host) => host.provider === provider && this.#isSilent(host.name));
  }

  #open(steps: readonly JournalEntry[]): JournalEntry[] {
    return steps.filter(({ host, from }) => !this.#isTakenAsEmpty(host) && !this.#isTakenAsEmpty(from ?? host));
  }

  #isTakenAsEmpty(host: string): boolean {
    return this.assumedEmpty.has(host) && !this.hosts.get(host)?.reachable;
  }

  #isSilent(host: string): boolean {
    return !this.hosts.get(host)?.reachable && !this.assumedEmpty.has(host);
  }
}

/** In order, the model's names and all keys of the maps. The model has its own in order, and most often they are all. */
function namesOf({ vms }: Fleet, maps: readonly ReadonlyMap<string, unknown>[]): Iterable<string> {
  const undeclared: string[] = [];
  for (const map of maps) for (const name of map.keys()) if (!vms.has(name)) undeclared.push(name);
  return undeclared.length === 0 ? vms.keys() : sortedNames([...vms.keys(), ...undeclared]);
}

function withMemory(vm: ObservedVm, last: Sighting | undefined, steps: readonly JournalEntry[]): ObservedVm {
  if (!last) return vm;
  const { host, size, running, protect, fingerprint, metrics, outputs, facts, unfinished } = vm;
  const isWhereSfPutIt = last.host === host || steps.some((step) => step.host === host || step.from === host);
  const awaitsDeclaration = vm.awaitsDeclaration && last.awaitsDeclaration;
  const movedFrom = isWhereSfPutIt ? undefined : last.host;
  // Field by field, since a spread that adds one is many times slower.
  const { dependsOn } = last;
  return {
    host,
    size,
    running,
    protect,
    fingerprint,
    dependsOn,
    metrics,
    outputs,
    facts,
    unfinished,
    awaitsDeclaration,
    movedFrom,
  };
}
