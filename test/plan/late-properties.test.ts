import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isNeedless, specAfter } from '../../src/apply/vm-spec.js';
import { decide, hostOfStep, isPlan, verify, withDisruptions } from '../../src/plan/index.js';
import { Secrets } from '../../src/provider/index.js';
import { fleetOf } from '../support/planning.js';

const HOSTS = ['h0', 'h1', 'h2'];
const hosts = Object.fromEntries(HOSTS.map((name) => [name, { cpu: 64, memory: 65536 }]));

const link = fc.record({ to: fc.nat(9), of: fc.constantFrom('host', 'output'), key: fc.constantFrom('a', 'b') });
const vm = fc.record({
  cpu: fc.constantFrom(1, 2),
  host: fc.constantFrom(...HOSTS),
  links: fc.array(link, { maxLength: 2 }),
  fate: fc.constantFrom('stays', 'stays', 'vanishes', 'stops', 'is moved'),
});

/** Names fall as positions rise, so that the order of names is never the order of dependencies. */
function fleetFrom(vms) {
  const nameOf = (position) => `v${9 - position}`;
  const entries = vms.map(({ cpu, host, links }, position) => {
    const settings = {};
    for (const { to, of, key } of position > 0 ? links : []) {
      const giver = nameOf(to % position);
      (settings[key] ??= []).push({ lazy: of === 'host' ? { host: giver } : { output: [giver, 'address'] } });
    }
    return [nameOf(position), { cpu, memory: 1024, host, settings }];
  });
  return fleetOf({ hosts, vms: Object.fromEntries(entries) });
}

async function planOf(fleet, snapshot) {
  const outcome = await decide(fleet, snapshot, { secondsLeft: () => 600, report: () => {} });
  // A pin may lead to or from a host that does not answer.
  if (!isPlan(outcome) && snapshot.hosts.size > 0) return outcome;
  const plan = withDisruptions(outcome, { fleet, locate: () => undefined }, snapshot, () => ({}));
  expect(verify(fleet, snapshot, plan)).toEqual([]);
  return plan;
}

const addressOn = (host) => ({ address: `at ${host}` });

/** Always runs the last step that may start, so that a missing wait shows. */
async function apply(fleet, vms) {
  const waiting = [...(await planOf(fleet, { vms, hosts: new Map() })).steps];
  const knowledge = { fleet, secrets: new Secrets('/', {}), seen: (name) => vms.get(name) };
  while (waiting.length > 0) {
    const at = waiting.findLastIndex(({ after }) => !waiting.some(({ id }) => after.includes(id)));
    const [step] = waiting.splice(at, 1);
    const before = vms.get(step.vm);
    const isMove = step.action === 'migrate' || step.action === 'resize';
    // The executor waits for an output while other steps run.
    if (isMove && fleet.vms.get(step.vm).dependsOn.some((name) => vms.get(name)?.running === false)) {
      vms.set(step.vm, { ...before, host: hostOfStep(step), size: step.size, outputs: addressOn(hostOfStep(step)) });
      continue;
    }
    const { spec, mark } = specAfter(step, knowledge);
    const host = hostOfStep(step);
    const after = isMove ? { ...before } : { running: true, settings: spec.settings };
    if (step.action === 'delete') vms.delete(step.vm);
    else if (!isNeedless(step, knowledge))
      vms.set(step.vm, { ...after, ...mark, host, size: step.size, outputs: addressOn(host) });
  }
}

test('whatever has changed, the plan is sound, and applying it gives each VM the present values', async () => {
  const some = fc.array(vm, { minLength: 2, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(some, some, fc.boolean(), async (first, second, keepsLinks) => {
      const vms = new Map();
      await apply(fleetFrom(first), vms);
      first.forEach(({ fate }, position) => {
        const name = `v${9 - position}`;
        if (fate === 'vanishes') vms.delete(name);
        if (fate === 'stops') vms.set(name, { ...vms.get(name), running: false, outputs: undefined });
        if (fate === 'is moved') vms.set(name, { ...vms.get(name), host: 'h0', outputs: addressOn('h0') });
      });
      const fleet = fleetFrom(
        second.map((one, at) => ({ ...one, links: (keepsLinks && first[at]?.links) || one.links })),
      );

      const silent = new Map([['h0', { reachable: false, foreign: [] }]]);
      const lastSeen = [...vms].map(([name, seen]) => [
        name,
        seen.host === 'h0' ? { ...seen, running: true, fingerprint: undefined, outputs: undefined } : seen,
      ]);
      await planOf(fleet, { vms: new Map(lastSeen), hosts: silent });

      const hasStopped = [...vms.values()].some(({ running }) => !running);
      await apply(fleet, vms);
      if (hasStopped) await apply(fleet, vms);
      expect((await planOf(fleet, { vms, hosts: new Map() })).steps).toEqual([]);
      const valueOf = ({ lazy }) => (lazy.host ? vms.get(lazy.host).host : vms.get(lazy.output[0]).outputs.address);
      for (const { name, settings } of fleet.vms.values()) {
        const wanted = Object.entries(settings).map(([key, links]) => [key, links.map(valueOf)]);
        expect(vms.get(name).settings).toEqual(Object.fromEntries(wanted));
      }
    }),
    { numRuns: 200 * Number(process.env.FC_SCALE ?? 1), seed: Number(process.env.FC_SEED ?? 1) },
  );
});
