import { expect, onTestFinished } from 'vitest';
import { Hypervisor } from './hypervisor.js';
import { project } from './project.js';

export const SMALL = { cpu: 1, memory: '1GiB' };

/** A project whose hosts `h1`, `h2`… are a simulated hypervisor's. The test fails if sf asks it for anything unsafe. */
export async function lab(vms, { hosts: count = 3, ...rest } = {}) {
  const sizes = Array.from({ length: count }, (_, index) => [`h${index + 1}`, { cpu: 16, memory: 16384 }]);
  const sim = await Hypervisor.start(Object.fromEntries(sizes));
  const shop = project({ 'fleet.yaml': sim.fleet(vms, rest) });
  onTestFinished(() => {
    sim.stop();
    expect(sim.violations).toEqual([]);
  });
  const declare = (others, more = rest) => shop.write('fleet.yaml', sim.fleet(others, more));
  const steps = async (...args) => (await shop.json('plan', ...args)).steps.map(({ action, vm }) => `${action} ${vm}`);
  /** Makes the first call that gets to `phase` of `op` wait there, until `go` is called or `fail` throws into it. */
  const hold = (op, phase) =>
    new Promise((arrived) => {
      sim.at = (now, call) => {
        if (call.op !== op || now !== phase) return undefined;
        sim.at = () => undefined;
        return new Promise((go, fail) => arrived({ ...call, go, fail }));
      };
    });
  return { ...shop, sim, declare, steps, hold };
}

/** Resolves once a running command has printed `text`. */
export function printed(stream, text) {
  let all = '';
  return new Promise((resolve) => stream.on('data', (chunk) => (all += chunk).includes(text) && resolve(all)));
}
