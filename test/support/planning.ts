import { buildFleet } from '../../src/model/build-fleet.js';
import { decide, isPlan, verify } from '../../src/plan/index.js';

const sizeOf = ({ cpu, memory, resources = {} }) => ({ cpu, memory, resources });

export function fleetOf(model) {
  const { fleet, problems } = buildFleet({ data: model, locate: () => undefined });
  if (!fleet) throw new Error(problems.map((problem) => problem.message).join('\n'));
  return fleet;
}

/** `running` maps a VM to its host, or to `{ host, ...what differs from the model }`. */
export function snapshotOf(fleet, running = {}, hosts = {}) {
  const vms = Object.entries(running).map(([name, given]) => {
    const seen = typeof given === 'string' ? { host: given } : given;
    const size = sizeOf({ ...fleet.vms.get(name)?.size, ...seen });
    return [name, { running: true, protect: false, fingerprint: undefined, dependsOn: [], ...seen, size }];
  });
  const observed = Object.entries(hosts).map(([name, { foreign = [], ...host }]) => [
    name,
    { reachable: true, ...host, foreign: foreign.map((vm) => ({ name: vm.name, size: sizeOf(vm) })) },
  ]);
  return { vms: new Map(vms), hosts: new Map(observed) };
}

/** Decides, and throws unless the verifier accepts the plan. */
export async function planFor(model, running, hosts, { secondsLeft = () => 600, report = () => {} } = {}) {
  const fleet = fleetOf(model);
  const snapshot = snapshotOf(fleet, running, hosts);
  const outcome = await decide(fleet, snapshot, { secondsLeft, report });
  const faults = isPlan(outcome) ? verify(fleet, snapshot, outcome) : [];
  if (faults.length > 0) throw new Error(faults.join('\n'));
  return outcome;
}

/** Each step as `migrate db h1>h2` or `create web h1`. */
export const brief = ({ steps }) =>
  steps.map((step) => `${step.action} ${step.vm} ${step.action === 'migrate' ? `${step.from}>${step.to}` : step.host}`);
