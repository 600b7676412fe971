import type { Host, Json, Settings } from './fleet.js';
import type { Mark } from './mark.js';
import { amountOf, type Size } from './size.js';

/** What is really in use: cores and MiB. */
export interface Usage {
  readonly cpu?: number | undefined;
  readonly memory?: number | undefined;
}

/** One of this fleet's VMs, as it was found. A stopped VM keeps its room. */
export interface ObservedVm {
  readonly host: string;
  readonly size: Size;
  readonly running: boolean;
  readonly protect: boolean;
  /** Undefined in a hand-written snapshot, whose VMs are taken to have the model's settings and protection. */
  readonly fingerprint: Mark['fingerprint'] | undefined;
  readonly dependsOn: readonly string[];
  readonly metrics?: Usage | undefined;
  readonly outputs?: Readonly<Record<string, Json>> | undefined;
  /** For its provider's `disruption` and `refusal`. */
  readonly facts?: Settings | undefined;
  /** What its provider says that an earlier call left undone. */
  readonly unfinished?: string | undefined;
  /** Where the last apply left it, if something else has moved it since. */
  readonly movedFrom?: string | undefined;
  /** It was imported, and no apply has seen a declaration of it yet. */
  readonly awaitsDeclaration?: boolean | undefined;
  /** Its host does not answer, and an unfinished step may have taken it to one of these, which do not either. */
  readonly mayBeOn?: readonly string[] | undefined;
}

/** A VM that is not this fleet's. It takes room and is never touched. */
export interface ForeignVm {
  readonly name: string;
  readonly size: Size;
  /** The other fleet whose mark it has. */
  readonly fleet?: string | undefined;
  readonly running?: boolean | undefined;
  /** What its provider would have `sf import` declare. */
  readonly settings?: Settings | undefined;
}

export interface Migration {
  readonly from: string;
  readonly to: string;
}

/** One of this fleet's VMs that more than one host has. */
export interface DoubledVm {
  readonly name: string;
  readonly copies: readonly { readonly host: string; readonly running: boolean }[];
  /** The unfinished step that explains it. */
  readonly migration?: Migration | undefined;
  /** The platform has taken that step on, and still has time for it. */
  readonly goesOn?: boolean | undefined;
}

/** What a fenced host still has of a VM that was given up on it, and that is or may be elsewhere now. */
export interface StaleCopy {
  readonly vm: string;
  readonly host: string;
  readonly running: boolean;
}

export interface ObservedHost {
  /** If not, the VMs that the snapshot has on this host are those last seen there. */
  readonly reachable: boolean;
  /** Why it could not be reached. */
  readonly error?: string | undefined;
  /** Its provider crashed or made no sense, which tells nothing of the host itself. */
  readonly providerFailed?: boolean | undefined;
  /** It is unreachable and was never seen, so any VM that seems to be missing may be on it. */
  readonly neverSeen?: boolean | undefined;
  /** It is unreachable, and the operator says that it has none of the fleet's VMs. */
  readonly assumedEmpty?: boolean | undefined;
  /** What the provider reports. */
  readonly capacity?: Size | undefined;
  readonly metrics?: Usage | undefined;
  /** What its provider wants the operator to know. */
  readonly warning?: string | undefined;
  readonly foreign: readonly ForeignVm[];
}

/** What runs where. A host that is not listed is reachable and has no foreign VM. */
export interface Snapshot {
  readonly vms: ReadonlyMap<string, ObservedVm>;
  readonly hosts: ReadonlyMap<string, ObservedHost>;
  /** VMs that state has on a host that answered, and that no host has. */
  readonly vanished?: readonly string[];
  /** `vms` has each of these once: where its migration leads, or else where it runs. */
  readonly doubled?: readonly DoubledVm[];
  /** VMs with a step that has begun and not ended: its run is at work, or has died. */
  readonly underWay?: readonly string[];
  /** Missing VMs whose migration may still be going on. */
  readonly inTransit?: ReadonlyMap<string, Migration>;
  /** For each missing VM whose create may yet take effect, the host that was asked for it. */
  readonly expected?: ReadonlyMap<string, string>;
  /** Each is also among its host's `foreign` VMs, and so takes room. */
  readonly stale?: readonly StaleCopy[];
  /** For each missing VM that was given up on a fenced host, that host. */
  readonly givenUp?: ReadonlyMap<string, string>;
}

export function isReachable(snapshot: Snapshot, host: string): boolean {
  return snapshot.hosts.get(host)?.reachable ?? true;
}

export function isStaleCopy({ stale = [] }: Snapshot, vm: string, host: string): boolean {
  return stale.some((copy) => copy.vm === vm && copy.host === host);
}

/** The VMs that take room on a host and are not this fleet's, less the stale copies of its own. */
export function strangersOn(snapshot: Snapshot, host: string): readonly ForeignVm[] {
  const foreign = snapshot.hosts.get(host)?.foreign ?? [];
  return snapshot.stale?.length ? foreign.filter(({ name }) => !isStaleCopy(snapshot, name, host)) : foreign;
}

/** Whether it runs on its migration's target alone. The source is stale from then on. */
export function hasSwitchedOver({ copies, migration }: DoubledVm): boolean {
  return copies.every(({ host, running }) => running === (host === migration?.to));
}

export function allReachable(snapshot: Snapshot): boolean {
  return [...snapshot.hosts.values()].every((host) => host.reachable);
}

/** What VMs may take of a host in one dimension, foreign ones included. */
export function roomOf(host: Host, snapshot: Snapshot, dimension: string): number {
  const reported = snapshot.hosts.get(host.name)?.capacity;
  const capacity = host.capacity.get(dimension) ?? (reported ? amountOf(reported, dimension) : 0);
  return Math.max(0, capacity - (host.reserve.get(dimension) ?? 0)) * (host.overcommit.get(dimension) ?? 1);
}
