import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/model/index.js';
import { overridden } from '../../src/policy/overrides.js';
import { BUILT_IN_PROVIDERS } from '../../src/workspace/built-in-providers.js';
import { effect, LOAD, policy } from '../support/daemon.js';
import { project } from '../support/project.js';

const FLEET = `
  h1 extends Host { cpu 16; memory 16384; }
  h2 extends Host { cpu 16; memory 16384; }
  db extends VM { cpu 2; memory 1024; starved true; }
  web extends Array { extent 2; generator extends VM { cpu 1; memory 1024; } }
  apart extends Spread { vms [web]; }
  ${LOAD}`;

function load(body) {
  const { path } = project({
    'fleet.sf': `#include "/sf/fleet.sf"\nsfConfig extends Fleet {${FLEET}\n${body}\n}`,
    'more.yaml': 'vms: { job: { count: 2, cpu: 1, memory: 1024 } }',
    'rules.pl': 'double(X, Y) :- Y is X * 2.',
  });
  const options = { includeRoots: [], properties: new Map(), environment: {}, maxSteps: 100_000 };
  return loadModel(path('fleet.sf'), options, BUILT_IN_PROVIDERS);
}

const vm = (host, cpu) => ({ host, running: true, metrics: { cpu, memory: 100 } });
const SNAPSHOT = {
  vms: new Map(Object.entries({ db: vm('h1', 1.5), web0: vm('h1', 0.25), web1: vm('h1', 0.5) })),
  hosts: new Map(Object.entries({ h1: { reachable: true, metrics: { cpu: 3 } }, h2: { reachable: false } })),
};
const world = (value, snapshot = SNAPSHOT) => ({
  reading: () => (value === undefined ? { unknown: 'no answer' } : { value }),
  snapshot: () => snapshot,
});

const policyOf = async (body) => (await load(body)).dynamics.policies[0];
const guarded = (guard, rest = '') => policyOf(policy('p', guard, effect('db', 'cpu', 4), rest));

describe('a guard', () => {
  it.each([
    ['(LAZY load:value > 80)', 80.5, 'true'],
    ['(LAZY load:value > 80)', 80, 'false'],
    ['(load:value > 80)', 81, 'true'],
    ['((LAZY load:value / 100) > 0.8)', 90, 'true'],
    ['(LAZY load:value >= 0.8)', 0.8, 'true'],
    ['(LAZY load:value == 1)', 1, 'true'],
    ['((LAZY load:value % 2) == 1)', 3, 'true'],
    ['(("n" ++ LAZY load:value) == "n3")', 3, 'true'],
    ['((LAZY load:value * 1000) > 2000000000)', 3_000_000, 'true'],
    ['(LAZY load:value:queue:depth > 5)', { queue: { depth: 6 } }, 'true'],
    ['LAZY load:value', true, 'true'],
    ['(LAZY db:observed:up && (LAZY db:observed:cpu > 1))', 0, 'true'],
    ['(LAZY h1:observed:cpu == 3)', 0, 'true'],
    ['LAZY h2:observed:up', 0, 'false'],
    ['(LAZY db:host == "h1")', 0, 'true'],
    ['(! LAZY h1:maintenance)', 0, 'true'],
    ['(LAZY OPTIONAL(0) load:value < 5)', undefined, 'true'],
    ['(LAZY load:value < 5)', undefined, 'unknown'],
    ['(! (LAZY load:value > 5))', undefined, 'unknown'],
    ['(LAZY load:value:a < 5)', { a: null }, 'unknown'],
    ['(LAZY h2:observed:cpu < 5)', 0, 'unknown'],
    ['(LAZY h1:observed:memory < 5)', 0, 'unknown'],
    ['((! LAZY h2:observed:up) || (LAZY h2:observed:cpu > 3))', 0, 'true'],
    ['(LAZY h2:observed:up && (LAZY h2:observed:cpu > 3))', 0, 'false'],
    ['(LAZY h2:observed:up || (LAZY h2:observed:cpu > 3))', 0, 'unknown'],
    ['IF LAZY h2:observed:up THEN (LAZY h2:observed:cpu > 3) ELSE true FI', 0, 'true'],
    ['IF LAZY h1:observed:up THEN (LAZY h2:observed:cpu > 3) ELSE true FI', 0, 'unknown'],
    ['LAZY web:web2:observed:up', 0, 'faulty'],
    ['(LAZY load:value:b < 5)', { a: 1 }, 'faulty'],
    ['(LAZY load:value < 5)', 'low', 'faulty'],
    ['LAZY load:value', 3, 'faulty'],
  ])('%s, with %j, is %s', async (guard, value, verdict) => {
    expect((await guarded(guard)).judge(world(value)).is).toBe(verdict);
  });

  it('sees new values each time, also through other attributes, and says what it saw', async () => {
    const { judge } = await guarded('LAZY hot', 'limit 80; hot (LAZY load:value > limit);');
    expect([90, 10, undefined, 95].map((value) => judge(world(value)).is)).toEqual([
      'true',
      'false',
      'unknown',
      'true',
    ]);
    expect(judge(world(90)).seen).toEqual({ 'load:value': 90, 'p:limit': 80 });
    expect(judge(world(undefined))).toMatchObject({
      why: '`load:value` is unknown: no answer',
      seen: { 'load:value': null },
    });
  });

  it.each([
    '((LAZY db:observed:cpu > 1) && LAZY db:observed:up)',
    '((LAZY OPTIONAL(0) db:observed:cpu + LAZY load:value:a) > 2)',
    'IF (LAZY load:value:a > 1) THEN (LAZY db:observed:cpu > 1) ELSE (LAZY db:host == "h1") FI',
    '((LAZY load:value:a / LAZY db:observed:cpu) > 1)',
  ])('%s is judged as if for the first time, whatever it has seen before', async (guard) => {
    const withDb = (db) => ({ ...SNAPSHOT, vms: new Map([['db', db]]) });
    const worlds = [
      world({ a: 2 }),
      world({ a: 1 }, withDb(vm('h1', 0.5))),
      world({ a: 2 }, withDb(vm('h2', 2))),
      world({ a: 3 }, withDb({ ...vm('h1', 2), running: false })),
      world({ b: 1 }, withDb(vm('h1', 0))),
      world(undefined),
    ];
    // Each model is in a folder of its own.
    const comparable = (verdict) => ({ ...verdict, why: verdict.why?.replace(/^.*fleet\.sf/, '') });
    const fresh = [];
    for (const each of worlds) fresh.push(comparable((await guarded(guard)).judge(each)));
    expect(new Set(fresh.map(({ is }) => is)).size).toBeGreaterThan(2);
    const { judge } = await guarded(guard);
    for (const before of worlds)
      worlds.forEach((each, index) => {
        judge(before);
        expect(comparable(judge(each))).toEqual(fresh[index]);
      });
  });

  it('adds up the members of an Array, and is unknown if one of them is', async () => {
    const total = 'total extends Aggregator { array LAZY web; path LAZY observed:cpu; [sfReturn] all extends sum; }';
    const { judge } = await guarded('(LAZY total == 0.75)', total);
    expect(judge(world(0)).is).toBe('true');
    const vms = new Map([...SNAPSHOT.vms, ['web1', vm('h2', 1)]]);
    expect(judge(world(0, { ...SNAPSHOT, vms }))).toMatchObject({
      is: 'unknown',
      why: expect.stringContaining('`h2`'),
    });
    expect(judge(world(0)).is).toBe('true');
  });
});

async function after(effects, rest = '', value = 90) {
  const base = await load(`#include "more.yaml"\n${policy('p', true, effects, rest)}`);
  const result = base.dynamics.policies[0].effects(world(value));
  if (!result.changes) return result;
  const made = result.changes.map((change) => ({ ...change, policy: 'p', time: '2030-01-01T00:00:00Z' }));
  const { inForce } = await overridden(base, made);
  // As after a restart.
  return (await overridden(base, JSON.parse(JSON.stringify(inForce)))).model.fleet;
}

const cpus = ({ vms }) => Object.fromEntries([...vms].map(([name, { size }]) => [name, size.cpu]));

describe('effects', () => {
  const one = 'path LAZY db; key "cpu"; update 4;';
  const other = 'path LAZY web:web1; key "cpu"; update 3;';
  it.each([
    [`effects extends ApplyEffects { ${one} }`, { db: 4 }],
    [`effects extends DATA { ${one} }`, { db: 4 }],
    [`effects extends PolicyEffects { ${one} }`, { db: 4 }],
    [`effects extends DATA { a extends DATA { ${one} } b extends DATA { ${other} } }`, { db: 4, web0: 1, web1: 3 }],
    [`effects extends ApplyEffects { a extends DATA { ${one} } -- extends Effect { ${other} } }`, { db: 4, web1: 3 }],
    [`effects extends { a extends ApplyEffects { ${one} } b extends ApplyEffects { ${other} } }`, { db: 4, web1: 3 }],
    ['effects extends ApplyEffects { array LAZY web; key "cpu"; update 2; }', { web0: 2, web1: 2 }],
    [effect('db', 'cpu', '(LAZY db:cpu + 1)'), { db: 3 }],
    [effect('db', 'cpu', '(LAZY load:value / 20)'), { db: 4.5 }],
    [effect('web', 'extent', '(LAZY load:value / 30)'), { web2: 1 }],
    [effect('job', 'cpu', 2), { job0: 2, job1: 2 }],
    [effect('job1', 'cpu', 2), { job0: 1, job1: 2 }],
    [effect('job', 'count', 3), { job2: 1 }],
  ])('%s', async (effects, sizes) => {
    expect(cpus(await after(effects))).toMatchObject(sizes);
  });

  it('change a flag, a pin, a rule and a label, and add a rule', async () => {
    const fleet = await after(`effects extends DATA {
      a extends DATA { path LAZY h2; key "maintenance"; update true; }
      b extends DATA { path LAZY db; key "host"; update LAZY h1; }
      c extends DATA { path LAZY apart; key "vms"; update [LAZY web, LAZY db]; }
      d extends DATA { path LAZY apart; key "max"; update 3; }
      e extends DATA { path LAZY h1:labels; key "zone"; update ("z" ++ LAZY load:value); }
      f extends DATA { path LAZY ROOT:sfConfig; key "alone"; update extends Isolate { vms [LAZY db]; } }
    }`);
    expect(fleet.hosts.get('h2').maintenance).toBe(true);
    expect(fleet.vms.get('db').host).toBe('h1');
    expect(fleet.rules.get('apart')).toMatchObject({ vms: ['db', 'web0', 'web1'], max: 3 });
    expect(fleet.hosts.get('h1').labels.get('zone')).toBe('z90');
    expect(fleet.rules.get('alone')).toMatchObject({ type: 'isolate', vms: ['db'] });
  });

  it('take the results of functions and constraints, which backtrack into one another', async () => {
    const functions = `
      first extends LazyConstraint { now LAZY db:cpu; n VAR "[1..9]"; [sfConstraint] -- "n gt now, indomain(n)"; }
      second extends LazyConstraint {
        n LAZY first:n; rate LAZY load:value; twice VAR;
        [sfConstraint] -- "source('rules.pl'), n * 20 >= rate, double(n, twice)";
      }
      total extends sum { a LAZY second:twice; b 1; }`;
    expect(cpus(await after(effect('db', 'cpu', 'LAZY total'), functions)).db).toBe(11);
  });

  it.each([
    ['a constraint fails', 'c extends LazyConstraint { x VAR "[1..2]"; [sfConstraint] -- "x is 3"; }', 'no solution'],
    ['a goal never ends', 'c extends LazyConstraint { [sfConstraint] -- "repeat, fail"; }', 'budget'],
  ])('give a reason if %s', async (_, functions, why) => {
    expect(await after(effect('db', 'cpu', 4), functions)).toMatchObject({ why: expect.stringContaining(why) });
  });

  it('cannot reach an observed value by a computed key', async () => {
    const effects = 'effects extends ApplyEffects { path LAZY load; key ("val" ++ "ue"); update 0; }';
    expect((await after(effects)).why).toContain('read-only');
  });

  it('leave the description as it was', async () => {
    const { effects } = await policyOf(
      policy(
        'p',
        true,
        effect('db', 'cpu', 'LAZY c:n'),
        `c extends LazyConstraint { v LAZY load:value; n VAR; [sfConstraint] -- "n is v + 1, n < 9"; }`,
      ),
    );
    expect([1, 20, 2, 1].map((value) => effects(world(value)).changes?.[0].value)).toEqual([2, undefined, 3, 2]);
  });
});

describe('an override', () => {
  const made = (attribute, value) => ({
    path: ['sfConfig', ...attribute.split(':')],
    value,
    policy: 'p',
    time: '2030-01-01T00:00:00Z',
  });
  const choosing = (large) => load(`big false; x extends VM { cpu IF big THEN ${large} ELSE 2 FI; memory 1024; }`);

  it('holds although the model as written gives the same, if another override changes that', async () => {
    const { model } = await overridden(await choosing(8), [made('big', true), made('x:cpu', 2)]);
    expect(cpus(model.fleet).x).toBe(2);
  });

  it('gives way to an edit that shows only under another override', async () => {
    const { inForce } = await overridden(await choosing(8), [made('big', true), made('x:cpu', 12)]);
    expect(cpus((await overridden(await choosing(8), inForce)).model.fleet).x).toBe(12);
    expect(cpus((await overridden(await choosing(6), inForce)).model.fleet).x).toBe(6);
  });

  it('of a numbered member needs no policy that names the member', async () => {
    const { model } = await overridden(await load('#include "more.yaml"'), [made('job1:cpu', 2)]);
    expect(cpus(model.fleet)).toMatchObject({ job0: 1, job1: 2 });
  });

  it('lapses with the member that another removes', async () => {
    const { inForce, lapsed } = await overridden(await load(''), [made('web:web1:cpu', 2), made('web:extent', 1)]);
    expect([inForce, lapsed]).toMatchObject([[{ value: 1 }], [{ override: { value: 2 } }]]);
  });
});

describe('policies', () => {
  it('may be made by an Array, or stand in a VM with a metric of their own', async () => {
    const { dynamics, automation } = await load(`
      tiers extends Array {
        extent 2;
        generator extends DynamicPolicyEvaluation, ArrayGenerator {
          guard (LAZY load:value > (sfIndex * 50)); cooldown (sfIndex + 1); ${effect('db', 'cpu', 'sfIndex')}
        }
      }
      app extends Array {
        extent 1;
        generator extends VM {
          cpu 1; memory 1024;
          grow extends DynamicPolicyEvaluation {
            own extends CommandMetric { command ["true"]; }
            guard (LAZY own:value > 0); sustain "2m";
            effects extends DATA { cpu (LAZY cpu + 1); }
          }
        }
      }`);
    expect(dynamics.policies).toMatchObject([
      { name: 'tiers:tiers0', sustainMs: 0, cooldownMs: 1000 },
      { name: 'tiers:tiers1', cooldownMs: 2000 },
      { name: 'app:app0:grow', sustainMs: 120_000, cooldownMs: 60_000 },
    ]);
    expect([...automation.metrics.keys()]).toContain('app:app0:grow:own');
    expect(dynamics.policies.map(({ judge }) => judge(world(20)).is)).toEqual(['true', 'false', 'true']);
    expect(dynamics.policies[2].effects(world(20)).changes).toEqual([
      { path: ['sfConfig', 'app', 'app0', 'cpu'], value: 2 },
    ]);
  });

  it.each([
    [policy('p', '(LAZY lod:value > 1)', effect('db', 'cpu', 4)), 'cannot find `lod`'],
    [policy('p', '(LAZY db:observed:cpus > 1)', effect('db', 'cpu', 4)), 'cannot find `cpus`'],
    [policy('p', true, effect('dbb', 'cpu', 4)), 'cannot find `dbb`'],
    [
      policy('p', true, effect('db', 'cpu', 'LAZY c:nxt'), 'c extends LazyConstraint { next VAR; }'),
      'cannot find `nxt`',
    ],
    [policy('p', true, effect('db:observed', 'cpu', 4)), 'read-only'],
    [policy('p', true, effect('load', 'value', 4)), 'read-only'],
    [policy('p', true, effect('ROOT:sfConfig', 'name', '"x"')), 'name of their fleet'],
    [policy('p', true, 'effects extends ApplyEffects { path LAZY db; key "cpu"; }'), 'needs the attribute `update`'],
    [policy('p', true, 'effects extends ApplyEffects { cpu 8; }'), 'needs the attribute `key`'],
    [policy('p', '(LAZY load > 80)', effect('db', 'cpu', 4)), 'needs a number'],
    [policy('p', '(LAZY db:cpu > "2")', effect('db', 'cpu', 4)), 'needs a number'],
    [policy('p', true, ''), 'needs the attribute `effects`'],
    [`p extends DynamicPolicyEvaluation { gaurd true; ${effect('db', 'cpu', 4)} }`, 'needs the attribute `guard`'],
    [policy('p', true, effect('db', 'cpu', 4), 'cooldown "soon";'), 'must be a duration'],
    [policy('p', true, effect('db', 'cpu', 4), 'sustain -1;'), 'must be a duration'],
    [`b extends Balance; ${policy('p', true, effect('db', 'cpu', 4), 'name "b";')}`, 'two policies are named `b`'],
    ['r extends Isolate { vms [db]; when LAZY db:cpu; }', 'must be a boolean'],
    ['r extends Isolate { vms [db]; when LAZY nothing; }', 'cannot find `nothing`'],
  ])('are checked when the model loads: %s', async (body, message) => {
    await expect(load(body)).rejects.toThrow(message);
  });

  it.each([
    [effect('web', 'count', 4), '`extent`'],
    [effect('h1', 'maintainance', true), '`maintenance`'],
    [effect('db', 'cpus', 4), '`cpu`'],
  ])('get a warning for a key that means nothing: %s', async (effects, meant) => {
    expect((await load(policy('p', true, effects))).warnings).toMatchObject([{ hint: expect.stringContaining(meant) }]);
  });

  it('may stand beside `sfConfig` if it links to them, and otherwise get a warning', async () => {
    const outside = (name) => policy(name, true, effect('sfConfig:db', 'cpu', 4));
    const { dynamics, warnings } = await load(`mine Linked; } ${outside('Linked')} ${outside('Idle')} rest extends {`);
    expect(dynamics.policies).toMatchObject([{ name: 'Linked' }]);
    expect(warnings).toMatchObject([{ message: 'the policy `Idle` is never run' }]);
  });

  it.each(['load:value', 'LAZY load:value', 'LAZY h1:observed:cpu'])('alone can read %s', async (link) => {
    await expect(load(`x extends VM { cpu ${link}; memory 1024; }`)).rejects.toMatchObject({
      problems: [{ hint: expect.stringContaining('only the daemon') }],
    });
  });
});
