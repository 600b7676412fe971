import { allReachable, amountOf, isReachable, roomOf, TOLERANCE } from '../../fleet/index.js';
import type { Fleet, Size, Snapshot } from '../../fleet/index.js';

export interface Whereabouts {
  readonly host: string;
  readonly size: Size;
}

export interface Occupant {
  /** Undefined for a foreign VM, which may have the name of one of ours. */
  readonly vm: string | undefined;
  readonly size: Size;
}

/** Where each VM that has a step ends up. Undefined for one that is deleted. */
export type Changes = ReadonlyMap<string, Whereabouts | undefined>;

const NOBODY: readonly Occupant[] = [];

export function collect<Key, Item>(lists: Map<Key, Item[]>, key: Key | undefined, item: Item): void {
  if (key !== undefined && !lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** The fleet at one moment, by names. The verifier shares no code with the solver, so that they cannot share a fault. */
export class World {
  readonly allReachable: boolean;

  private constructor(
    readonly fleet: Fleet,
    readonly snapshot: Snapshot,
    private readonly changes: Changes,
    private readonly occupants: ReadonlyMap<string, readonly Occupant[]>,
  ) {
    this.allReachable = allReachable(snapshot);
  }

  static asSeen(fleet: Fleet, snapshot: Snapshot): World {
    const occupants = new Map<string, Occupant[]>();
    snapshot.hosts.forEach(({ foreign }, host) => {
      for (const { size } of foreign) collect(occupants, host, { vm: undefined, size });
    });
    snapshot.vms.forEach(({ host, size }, vm) => collect(occupants, host, { vm, size }));
    return new World(fleet, snapshot, new Map(), occupants);
  }

  /** For a world as it was seen. The hosts that no change touches are shared with it. */
  after(changes: Changes): World {
    const touched = new Map<string, Occupant[]>();
    const stays = ({ vm }: Occupant): boolean => vm === undefined || !changes.has(vm);
    changes.forEach((end, vm) => {
      for (const host of [this.at(vm)?.host, end?.host])
        if (host !== undefined && !touched.has(host)) touched.set(host, this.on(host).filter(stays));
      if (end) collect(touched, end.host, { vm, size: end.size });
    });
    const occupants = new Map(this.occupants);
    touched.forEach((list, host) => occupants.set(host, list));
    return new World(this.fleet, this.snapshot, changes, occupants);
  }

  at(vm: string): Whereabouts | undefined {
    return this.changes.has(vm) ? this.changes.get(vm) : this.snapshot.vms.get(vm);
  }

  on(host: string): readonly Occupant[] {
    return this.occupants.get(host) ?? NOBODY;
  }

  /** One for each of the VMs that exists. */
  hostsOf(vms: readonly string[]): string[] {
    const hosts: string[] = [];
    for (const vm of vms) {
      const host = this.at(vm)?.host;
      if (host !== undefined) hosts.push(host);
    }
    return hosts;
  }

  isReachable(host: string): boolean {
    return this.allReachable || isReachable(this.snapshot, host);
  }

  /** What a rule counts a host as: itself, or its value of the label. */
  domainOf(label: string | undefined, host: string): string | undefined {
    return label === undefined ? host : this.fleet.hosts.get(host)?.labels.get(label);
  }

  load(host: string, dimension: string): number {
    return this.on(host).reduce((sum, { size }) => sum + amountOf(size, dimension), 0);
  }

  room(host: string, dimension: string): number {
    const declared = this.fleet.hosts.get(host);
    return declared ? roomOf(declared, this.snapshot, dimension) : 0;
  }

  /** A host that only foreign VMs overfill is not ours to mend. */
  isOverfull(host: string, dimension: string): boolean {
    return (
      this.load(host, dimension) > this.room(host, dimension) + 2 * TOLERANCE &&
      this.on(host).some(({ vm, size }) => vm !== undefined && amountOf(size, dimension) > 0)
    );
  }
}
