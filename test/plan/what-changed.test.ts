import { describe, expect, test } from 'vitest';
import { markFor } from '../../src/fleet/index.js';
import { planDestruction, progressOf, whatChanged } from '../../src/plan/index.js';
import { brief, fleetOf, planFor, snapshotOf } from '../support/planning.js';

const vm = (more = {}) => ({ cpu: 1, memory: '1GiB', ...more });
const MODEL = {
  hosts: {
    from: { cpu: 4, memory: '4GiB' },
    to: {},
    far: { cpu: 8, memory: '8GiB' },
    farther: { cpu: 8, memory: '8GiB' },
    closed: { cpu: 8, memory: '8GiB', maintenance: true },
  },
  vms: {
    app: vm({ host: 'to', dependsOn: ['db'], settings: { image: 'a' } }),
    fresh: vm({ host: 'to' }),
    db: vm(),
    client: vm({ dependsOn: ['app'] }),
    twin: vm(),
    neighbour: vm(),
    stranger: vm(),
  },
  rules: {
    apart: { type: 'spread', vms: ['app', 'twin'] },
    zone: { type: 'avoid', vms: ['app', 'stranger'], hosts: ['closed'] },
    few: { type: 'limit', hosts: ['to'], max: 3 },
  },
};
const fleet = fleetOf(MODEL);
const marked = (name, host) => ({ host, fingerprint: markFor('default', fleet.vms.get(name)).fingerprint });
const PLACES = { app: 'from', db: 'far', client: 'far', twin: 'far', neighbour: 'from', stranger: 'farther' };
const RUNNING = {
  ...Object.fromEntries(Object.entries(PLACES).map(([name, host]) => [name, marked(name, host)])),
  old: { host: 'from', cpu: 1, memory: 1024, fingerprint: {} },
};
const capacity = { cpu: 4, memory: 4096, resources: {} };
const HOSTS = { to: { capacity } };
const then = snapshotOf(fleet, RUNNING, HOSTS);
const plan = await planFor(MODEL, RUNNING, HOSTS);

/** A VM that is given as null is gone. */
function later(vms, hosts = {}) {
  const running = Object.entries({ ...RUNNING, ...vms }).filter(([, seen]) => seen);
  const merged = running.map(([name, seen]) => [name, { ...RUNNING[name], ...seen }]);
  return snapshotOf(fleet, Object.fromEntries(merged), { ...hosts, to: { capacity, ...hosts.to } });
}
const foreign = (name, memory) => ({ foreign: [{ name, cpu: 1, memory }] });
const down = { reachable: false, error: 'no route' };

test('the plan that these tests are about', () => {
  expect(brief(plan)).toEqual(['delete old from', 'migrate app from>to', 'create fresh to']);
});

describe('a change that the steps rely on', () => {
  test.each([
    [{ app: { host: 'farther' } }, '`app` has moved from `from` to `farther`'],
    [{ app: { cpu: 2 } }, '`app` has been resized from 1 cpu, 1 GiB to 2 cpu, 1 GiB'],
    [{ app: null }, '`app` is gone from `from`'],
    [{ app: { running: false } }, '`app` has stopped'],
    [{ app: { fingerprint: { image: 'other' } } }, '`app` has another value for `image`'],
    [{ app: { unfinished: 'no disk' } }, '`app` is unfinished (no disk)'],
    [{ old: { protect: true } }, '`old` is protected now'],
    [{ fresh: { host: 'far' } }, '`fresh` has appeared on `far`'],
    [{ db: { running: false } }, '`db` has stopped, and `app` depends on it'],
    [{ client: null }, '`client` is gone from `far`, and it depends on `app`'],
    [{ twin: { running: false } }, '`twin` has stopped, and it shares the rule `apart` with a VM that has a step'],
    [{ stranger: { host: 'to' } }, '`stranger` has moved from `farther` to `to`, and a step uses `to`'],
    [{ stranger: { host: 'closed' } }, '`stranger` has moved from `farther` to `closed`, and `closed` is to end empty'],
    [{ newcomer: { host: 'far', cpu: 1, memory: 1 } }, '`newcomer` has appeared on `far`'],
    [{ stranger: { fingerprint: { disk: 'x' } } }, '`stranger` has another value for `disk`'],
  ])('of a VM: %j', (vms, sentence) => {
    expect(whatChanged(fleet, then, later(vms), plan)).toEqual([sentence]);
  });

  test.each([
    [{ to: down }, 'host `to` is unreachable: no route'],
    [{ from: down }, 'host `from` is unreachable: no route'],
    [{ far: down }, '`app` depends on `db`, whose host `far` is unreachable'],
    [{ farther: { ...down, neverSeen: true } }, '`fresh` may be on an unreachable host by now: `farther`'],
    [{ far: foreign('fresh', 1) }, "a VM called `fresh` is on `far` now, and is not this fleet's"],
    [
      { to: foreign('legacy', 3072) },
      'host `to` lacks 1 GiB that the steps need: the foreign VM `legacy` (1 cpu, 3 GiB) has appeared',
    ],
    [
      { to: { capacity: { ...capacity, cpu: 1 } } },
      'host `to` lacks 1 cpu that the steps need: its capacity has shrunk from 4 cpu to 1 cpu',
    ],
  ])('of a host: %j', (hosts, sentence) => {
    expect(whatChanged(fleet, then, later({}, hosts), plan)).toEqual([sentence]);
  });

  test('a foreign VM has grown', () => {
    const [before, after] = [1024, 4096].map((memory) => later({}, { to: foreign('legacy', memory) }));
    expect(whatChanged(fleet, before, after, plan)).toEqual([expect.stringContaining('has grown to 1 cpu, 4 GiB')]);
  });

  test('the verifier finds what no comparison does', () => {
    const small = ['a', 'b'].map((name) => ({ name, cpu: 0, memory: 1 }));
    expect(whatChanged(fleet, then, later({}, { to: { foreign: small } }), plan)).toEqual([
      expect.stringMatching(/^host `to` has less room: the foreign VM `a`/),
      expect.stringContaining('can break rule few'),
      'rule few is broken at the end',
    ]);
  });

  test('a hand-written snapshot stands for the marks that the model gives', () => {
    const written = later({ app: { fingerprint: undefined } });
    expect(whatChanged(fleet, written, then, plan)).toEqual([]);
    expect(whatChanged(fleet, written, later({ app: { fingerprint: {} } }), plan)).toHaveLength(1);
  });

  test('a plan without steps relies on every VM', async () => {
    const model = { hosts: MODEL.hosts, vms: { a: vm() } };
    const [before, after] = [true, false].map((running) => snapshotOf(fleetOf(model), { a: { host: 'far', running } }));
    expect(whatChanged(fleetOf(model), before, after, await planFor(model, { a: 'far' }))).toEqual(['`a` has stopped']);
  });
});

test.each([
  ['nothing', {}, {}],
  ['metrics and outputs', { app: { metrics: { cpu: 1 }, outputs: { pid: 7 } } }, { to: { metrics: { cpu: 3 } } }],
  ['facts', { app: { facts: { disk: 1 } } }, { to: { warning: 'no KVM' } }],
  ['a neighbour is unfinished', { neighbour: { unfinished: 'no disk' } }, {}],
  ['another host is down', { stranger: { fingerprint: undefined } }, { farther: down }],
  ['another host is down, and state has lost its VMs', { stranger: null }, { farther: down }],
  ['a foreign VM overfills another host', {}, { far: foreign('legacy', 1_000_000) }],
  ['a foreign VM leaves room enough', {}, { to: foreign('legacy', 2048) }],
  ['a host has grown', {}, { to: { capacity: { ...capacity, cpu: 9 } } }],
  ['a VM has moved among other hosts', { stranger: { host: 'far' } }, {}],
  ['a VM is gone from another host', { stranger: null }, {}],
  ['a neighbour has stopped', { neighbour: { running: false } }, {}],
])('the steps do not rely on this: %s', (_, vms, hosts) => {
  expect(whatChanged(fleet, then, later(vms, hosts), plan)).toEqual([]);
});

test('a plan to destroy is compared too', () => {
  const destruction = planDestruction(fleet, then);
  expect(whatChanged(fleet, then, later({}), destruction)).toEqual([]);
  expect(whatChanged(fleet, then, later({ db: { protect: true } }), destruction)).toEqual(['`db` is protected now']);
});

const DONE = { old: null, app: { host: 'to' }, fresh: marked('fresh', 'to') };
test.each([
  ['none', {}, {}],
  ['none', { app: { host: 'far' } }, {}],
  ['none', { old: null }, { from: down }],
  ['some', { old: null }, {}],
  ['some', { ...DONE, fresh: { ...DONE.fresh, running: false } }, {}],
  ['some', { ...DONE, fresh: marked('fresh', 'far') }, {}],
  ['all', DONE, {}],
])('%s of the effects hold: %j', (progress, vms, hosts) => {
  expect(progressOf(fleet, then, later(vms, hosts), plan)).toBe(progress);
});
