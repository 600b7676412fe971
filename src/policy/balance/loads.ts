// How much of each host is in use. Missing is not zero.
import { counted, listed } from '../../diagnostics/index.js';
import type { Balancer, Fleet, Host, ObservedVm, Snapshot } from '../../fleet/index.js';

export type Resource = Balancer['resource'];

/** In cores or MiB. */
export interface HostLoad {
  readonly host: Host;
  readonly capacity: number;
  readonly used: number;
}

export interface Loads {
  /** In the order of the fleet's hosts. */
  readonly known: readonly HostLoad[];
  readonly unknown: readonly { readonly host: string; readonly why: string }[];
}

/** In percentage points. Loads are sums of fractions, so those this close are equal. */
export const HAIR = 1e-6;

/** In percent, once `extra` more is in use. */
export function loadOf({ used, capacity }: HostLoad, extra = 0): number {
  return (100 * (used + extra)) / capacity;
}

export function isHot(host: HostLoad, { threshold }: Balancer): boolean {
  return loadOf(host) > threshold + HAIR;
}

export function useOf(vm: ObservedVm, resource: Resource): number | undefined {
  return vm.running ? vm.metrics?.[resource] : 0;
}

export const tenths = (figure: number): number => Math.round(figure * 10) / 10;

/** Of the hosts that a policy evens out. Those in maintenance are none of them. */
export function loadsOf(fleet: Fleet, snapshot: Snapshot, { resource, hosts }: Balancer): Loads {
  const sums = new Map<string, { used: number; unmeasured: string | undefined }>();
  snapshot.vms.forEach((vm, name) => {
    let sum = sums.get(vm.host);
    if (!sum) sums.set(vm.host, (sum = { used: 0, unmeasured: undefined }));
    const use = useOf(vm, resource);
    if (use === undefined) sum.unmeasured ??= name;
    else sum.used += use;
  });

  const measure = (host: Host): HostLoad | string => {
    const [seen, sum] = [snapshot.hosts.get(host.name), sums.get(host.name)];
    if (seen?.reachable === false) return 'is unreachable';
    const capacity = host.capacity.get(resource) ?? seen?.capacity?.[resource];
    if (!capacity) return `has no known ${resource} capacity`;
    const own = seen?.metrics?.[resource];
    const unmeasured = sum?.unmeasured ?? seen?.foreign.find(({ running }) => running !== false)?.name;
    if (own === undefined && unmeasured !== undefined) return `has no ${resource} metric, nor has its VM ${unmeasured}`;
    // A host's sample may lag behind those of its VMs, and no move may take away more than the host has.
    return { host, capacity, used: Math.max(own ?? 0, sum?.used ?? 0) };
  };

  const scope = hosts && new Set(hosts);
  const known: HostLoad[] = [];
  const unknown: Loads['unknown'][number][] = [];
  fleet.hosts.forEach((host, name) => {
    if (host.maintenance || scope?.has(name) === false) return;
    const load = measure(host);
    if (typeof load === 'string') unknown.push({ host: name, why: load });
    else known.push(load);
  });
  return { known, unknown };
}

/** Undefined if enough is known to judge by. Hosts that are known only to be idle say nothing of the others. */
export function whyUnknown({ known, unknown }: Loads): string | undefined {
  const [first, ...others] = unknown;
  if (!first || (known.length > 1 && known.some(({ used }) => used > 0))) return undefined;
  const names = listed(
    unknown.map(({ host }) => host),
    { most: 3 },
  );
  const whose = others.length < 3 ? names : counted(unknown.length, 'host');
  return `the load of ${whose} is not known: ${first.host} ${first.why}`;
}
