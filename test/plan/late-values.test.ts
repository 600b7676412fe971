import { describe, expect, it } from 'vitest';
import { isNeedless, MissingOutput, specAfter } from '../../src/apply/vm-spec.js';
import { lookUpIn, markFor } from '../../src/fleet/index.js';
import { decide, planDestruction, verify, verifyDestruction, withDisruptions } from '../../src/plan/index.js';
import { Secrets } from '../../src/provider/index.js';
import { brief, fleetOf, snapshotOf } from '../support/planning.js';

const HOST = { lazy: { host: 'db' } };
const ADDRESS = { lazy: { output: ['db', 'address'] } };
const SMALL = { cpu: 1, memory: 1024 };
const DOWN = { h1: { reachable: false } };
const UNSEEN = { fingerprint: undefined, outputs: undefined };

const modelWith = (at, { db = {}, web = {}, more = {} } = {}) => ({
  hosts: Object.fromEntries(['h1', 'h2', 'h3'].map((name) => [name, { cpu: 8, memory: 8192 }])),
  vms: { db: { ...SMALL, ...db }, web: { ...SMALL, settings: { env: { at } }, ...web }, ...more },
});

/** The fleet after an apply of `model`, with `db` on h1 and `web` on h2, and then the `drift`. Null is a VM that is gone. */
function applied(model, drift = {}, hosts = {}) {
  const fleet = fleetOf(model);
  const running = { db: { host: 'h1', outputs: { address: 'a' } }, web: { host: 'h2' } };
  const lookUp = lookUpIn(snapshotOf(fleet, running));
  for (const name of ['db', 'web']) {
    const { fingerprint, dependsOn } = markFor('default', fleet.vms.get(name), lookUp);
    running[name] = { ...running[name], fingerprint, dependsOn, ...drift[name] };
    if (drift[name] === null) delete running[name];
  }
  return snapshotOf(fleet, running, hosts);
}

async function planOf(model, snapshot, disruption = () => undefined) {
  const fleet = fleetOf(model);
  const outcome = await decide(fleet, snapshot, { secondsLeft: () => 600, report: () => {} });
  const plan = withDisruptions(outcome, { fleet, locate: () => undefined }, snapshot, () => ({ disruption }));
  expect(verify(fleet, snapshot, plan)).toEqual([]);
  return plan;
}

const updates = ({ steps }) =>
  steps.flatMap(({ action, vm, because }) => (action === 'update' ? `${vm}: ${because}` : []));

describe('a VM with a late value', () => {
  const moved = { db: { host: 'h3' } };
  it.each([
    ['nothing changes', [HOST, ADDRESS], {}, {}, []],
    ['db migrates', HOST, moved, {}, ['web: db:host becomes h3']],
    ['db migrates, by a hand-written snapshot', HOST, moved, { db: UNSEEN, web: UNSEEN }, ['web: db:host becomes h3']],
    ['db migrates with its address', ADDRESS, moved, {}, ['web: only if db:outputs:address changes']],
    ['db was moved by hand', HOST, {}, moved, ['web: db:host has changed']],
    [
      'db has a new address',
      ADDRESS,
      {},
      { db: { outputs: { address: 'b' } } },
      ['web: db:outputs:address has changed'],
    ],
    ['db is made again', ADDRESS, {}, { db: null }, ['web: only if db:outputs:address changes']],
    ['db is made again where it was', HOST, { db: { host: 'h1' } }, { db: null }, []],
    ['db is resized as it runs', ADDRESS, { db: { cpu: 2 } }, {}, []],
    ['db has stopped', ADDRESS, {}, { db: { running: false, outputs: { address: '' } } }, ['db: it has stopped']],
    ['db has no address', ADDRESS, {}, { db: { outputs: { address: null } } }, []],
    ['the same value is written out', HOST, { web: { settings: { env: { at: 'h1' } } } }, {}, []],
    [
      'it is edited while db is stopped',
      ADDRESS,
      { web: { settings: { env: { at: ADDRESS, more: 1 } } } },
      { db: { running: false } },
      ['db: it has stopped', 'web: env changed'],
    ],
  ])('is updated as it should be when %s', async (_, at, edits, drift, expected) => {
    expect(updates(await planOf(modelWith(at, edits), applied(modelWith(at), drift)))).toEqual(expected);
  });

  it('may be updated after a restart, but is not replaced on a guess', async () => {
    const [model, snapshot] = [
      modelWith(ADDRESS, { db: { cpu: 2 }, web: { protect: true } }),
      applied(modelWith(ADDRESS), { web: { protect: true } }),
    ];
    const restarts = await planOf(model, snapshot, ({ action, changed }) =>
      action === 'resize' || changed.includes('env') ? 'restart' : undefined,
    );
    expect(restarts.steps[1]).toMatchObject({
      vm: 'web',
      after: ['s1'],
      disruption: 'restart',
      late: { conditional: true },
    });
    expect(brief(await planOf(model, snapshot, ({ action }) => (action === 'resize' ? 'restart' : 'replace')))).toEqual(
      ['resize db h1'],
    );
  });

  it.each([[HOST], [ADDRESS]])('is left alone or held while db is unreachable', async (at) => {
    const snapshot = applied(modelWith(at), { db: UNSEEN }, DOWN);
    expect(await planOf(modelWith(at), snapshot)).toMatchObject({ steps: [], held: [] });
    const more = {
      api: { ...SMALL, settings: { at } },
      next: { ...SMALL, dependsOn: ['api'] },
      free: { ...SMALL, host: 'h3' },
    };
    const plan = await planOf(modelWith([at], { more }), snapshot);
    expect([brief(plan), plan.held]).toEqual([['create free h3'], ['api', 'next', 'web']]);
  });
});

describe('the verifier', () => {
  const unordered = (plan) => ({ ...plan, steps: plan.steps.map((step) => ({ ...step, after: [] })) });

  it('refuses an update that does not wait for its value, or is left out', async () => {
    const [model, snapshot] = [modelWith(HOST, { db: { host: 'h3' } }), applied(modelWith(HOST))];
    const plan = await planOf(model, snapshot);
    expect(verify(fleetOf(model), snapshot, unordered(plan))).toEqual([
      's2 (update web) may start before db has given its value',
    ]);
    expect(verify(fleetOf(model), snapshot, { ...plan, steps: plan.steps.slice(0, 1) })).toEqual([
      'web is never updated',
    ]);
  });

  it('refuses deletes in the wrong order', () => {
    const [fleet, snapshot] = [fleetOf(modelWith(HOST)), applied(modelWith(HOST))];
    const plan = planDestruction(fleet, snapshot);
    expect(brief(plan)).toEqual(['delete web h2', 'delete db h1']);
    expect(verifyDestruction(fleet, snapshot, plan)).toEqual([]);
    expect(verifyDestruction(fleet, snapshot, unordered(plan))).toEqual([
      'db may be deleted before a VM that depends on it',
    ]);
  });
});

describe('the spec for a step', () => {
  const step = (action, more = {}) => ({ action, vm: 'web', host: 'h2', to: 'h3', size: SMALL, late: {}, ...more });
  const knowing = (drift) => {
    const { vms } = applied(modelWith(ADDRESS), drift);
    return { fleet: fleetOf(modelWith(ADDRESS)), secrets: new Secrets('/', { KEY: 'key' }), seen: (vm) => vms.get(vm) };
  };

  it('waits for an output that is missing, and names those that there are', () => {
    const attempt = () => specAfter(step('update'), knowing({ db: { outputs: { ip: 'a' } } }));
    expect(attempt).toThrow(MissingOutput);
    expect(attempt).toThrow('`db:outputs:address` has no value, and the setting `env.at` needs it; `db` reports `ip`');
  });

  it('takes an output that looks like a secret for data', () => {
    const address = { secret: { env: 'KEY' } };
    const knowledge = knowing({ db: { outputs: { address } } });
    expect(specAfter(step('update'), knowledge).spec.settings).toEqual({ env: { at: address } });
    expect([isNeedless(step('update'), knowledge), isNeedless(step('update'), knowing({}))]).toEqual([false, true]);
  });

  it('does without a VM that is not there, unless it would restart on a wrong value', () => {
    const knowledge = knowing({ db: null });
    const { spec, mark } = specAfter(step('resize'), knowledge);
    expect([spec.settings, mark.fingerprint]).toEqual([{}, {}]);
    expect(specAfter(step('delete'), knowledge).spec.settings).toEqual({});
    expect(() => specAfter(step('migrate', { disruption: 'restart' }), knowledge)).toThrow(MissingOutput);
  });
});
