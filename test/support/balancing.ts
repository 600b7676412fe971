import { judgeBalance } from '../../src/policy/balance/index.js';
import { proposeBalance } from '../../src/workspace/balancing.js';
import { BUILT_IN_PROVIDERS } from '../../src/workspace/built-in-providers.js';
import { proposePlan } from '../../src/workspace/planning.js';
import { fleetOf, snapshotOf } from './planning.js';

const DEFAULTS = { name: 'even', resource: 'cpu', threshold: 0, minGain: 10, maxMoves: 4, sustainMs: 0, cooldownMs: 0 };
const OPTIONS = { timeLimitSeconds: 600, mostMoves: 60, resting: new Set() };

export const balancerOf = (policy) => ({ ...DEFAULTS, ...policy });

/** A model and what runs on it, as `snapshotOf` takes that. `follow` carries out the migrations of a plan. */
export function loadedFleet(document, running, hosts = {}) {
  const fleet = fleetOf(JSON.parse(JSON.stringify(document)));
  const model = { fleet, definitions: BUILT_IN_PROVIDERS, locate: () => undefined };
  const world = {
    model,
    snapshot: snapshotOf(fleet, running, hosts),
    judge: (policy) => judgeBalance(fleet, world.snapshot, balancerOf(policy)),
    balance: (policy, options) => proposeBalance(model, world.snapshot, balancerOf(policy), { ...OPTIONS, ...options }),
    plan: async () => (await proposePlan(model, world.snapshot, OPTIONS)).outcome,
    follow({ steps }) {
      const vms = new Map(world.snapshot.vms);
      for (const { vm, to } of steps) vms.set(vm, { ...vms.get(vm), host: to });
      world.snapshot = { ...world.snapshot, vms };
    },
  };
  return world;
}

/**
 * From the cores that each VM uses, by host, as in `{ h1: { db: 40 }, h2: {} }`. A host has 100, so a core is a point.
 * `hosts`, `vms` and the rest go into the model, `seen` adds to what is seen of VMs, and `reports` is that of hosts.
 */
export function fleetUsing(use, { hosts = {}, vms = {}, seen = {}, reports = {}, ...rest } = {}) {
  const guests = Object.entries(use).flatMap(([host, own]) => Object.entries(own).map((vm) => [host, ...vm]));
  const document = {
    name: 'shop',
    hosts: Object.fromEntries(Object.keys(use).map((host) => [host, { cpu: 100, memory: 65536, ...hosts[host] }])),
    vms: Object.fromEntries(
      guests.filter(([, vm]) => vms[vm] !== null).map(([, vm]) => [vm, { cpu: 1, memory: 1024, ...vms[vm] }]),
    ),
    ...rest,
  };
  const running = guests.map(([host, vm, cpu]) => [vm, { host, metrics: { cpu }, ...seen[vm] }]);
  return loadedFleet(document, Object.fromEntries(running), reports);
}
