import { amountOf, isReachable, roomOf, TOLERANCE } from '../../fleet/index.js';
import type { Fleet, Rule, Size, Snapshot } from '../../fleet/index.js';
import { relationOf } from '../../goals/index.js';

/** What a rule counts a host as: itself, or its value of the label. */
export function domainOf(fleet: Fleet, label: string | undefined, host: string): string | undefined {
  return label === undefined ? host : fleet.hosts.get(host)?.labels.get(label);
}

/** For isolate and separate: VMs of different parties share no host, and a VM of none may be anywhere. */
export function partiesOf(
  rule: Rule & { type: 'isolate' | 'separate' },
): (vm: string | undefined) => number | undefined {
  const groups = rule.type === 'isolate' ? [rule.vms] : rule.groups;
  const parties = new Map<string | undefined, number>(
    groups.flatMap((group, i) => group.map((vm) => [vm, i] as const)),
  );
  return (vm) => parties.get(vm) ?? (rule.type === 'isolate' ? groups.length : undefined);
}

export interface Occupant {
  /** Undefined for a foreign VM, which may have the name of one of ours. */
  readonly vm: string | undefined;
  readonly size: Size;
}

/** The fleet at one moment, by names. The verifier shares no code with the solver, so that they cannot share a fault. */
export class World {
  readonly #occupants = new Map<string, Occupant[]>();

  constructor(
    readonly fleet: Fleet,
    readonly snapshot: Snapshot,
    readonly vms: ReadonlyMap<string, { readonly host: string; readonly size: Size }>,
  ) {
    for (const [host, { foreign }] of snapshot.hosts)
      for (const { size } of foreign) this.#add(host, { vm: undefined, size });
    for (const [vm, { host, size }] of vms) this.#add(host, { vm, size });
  }

  #add(host: string, occupant: Occupant): void {
    if (!this.#occupants.get(host)?.push(occupant)) this.#occupants.set(host, [occupant]);
  }

  on(host: string): readonly Occupant[] {
    return this.#occupants.get(host) ?? [];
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

  /** A breach that only a VM on an unreachable host could mend is excused. */
  holds(rule: Rule): boolean {
    const hostsOf = (vms: readonly string[]): string[] => vms.flatMap((vm) => this.vms.get(vm)?.host ?? []);
    const reachable = (hosts: readonly string[]): string[] => hosts.filter((host) => isReachable(this.snapshot, host));
    switch (rule.type) {
      case 'spread':
      case 'colocate': {
        const label = rule.type === 'spread' ? rule.across : rule.within;
        const domains = (hosts: readonly string[]): (string | undefined)[] =>
          hosts.map((host) => domainOf(this.fleet, label, host));
        const used = hostsOf(rule.vms);
        const live = new Set(domains(reachable(used)));
        if (live.has(undefined)) return false;
        if (rule.type === 'colocate') {
          const stuck = new Set(domains(used.filter((host) => !isReachable(this.snapshot, host))));
          return new Set([...live, ...(stuck.size === 1 && !stuck.has(undefined) ? stuck : [])]).size < 2;
        }
        const counts = new Map<string | undefined, number>();
        for (const domain of domains(used)) counts.set(domain, (counts.get(domain) ?? 0) + 1);
        return [...live].every((domain) => (counts.get(domain) ?? 0) <= rule.max);
      }
      case 'pin':
      case 'avoid': {
        const listed = new Set(rule.hosts);
        return reachable(hostsOf(rule.vms)).every((host) => listed.has(host) === (rule.type === 'pin'));
      }
      case 'constraint': {
        const hosts = [...this.fleet.hosts.keys()];
        const hostOf = (vm: string): number => hosts.indexOf(this.vms.get(vm)?.host ?? '');
        const relation = relationOf(this.fleet, this.snapshot, rule, (vm) => hostOf(vm) >= 0);
        return relation.holds(relation.vms.map(hostOf));
      }
      case 'limit':
        return reachable(rule.hosts).every(
          (host) => this.on(host).length <= rule.max || this.on(host).every(({ vm }) => vm === undefined),
        );
      case 'isolate':
      case 'separate': {
        const partyOf = partiesOf(rule);
        const used = new Set(reachable(hostsOf(rule.type === 'isolate' ? rule.vms : rule.groups.flat())));
        return [...used].every((host) => new Set(this.on(host).flatMap(({ vm }) => partyOf(vm) ?? [])).size < 2);
      }
    }
  }
}
