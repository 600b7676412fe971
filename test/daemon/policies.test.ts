import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { daemonLab, DB, effect, HOT, LOAD, policy } from '../support/daemon.js';

const GROW = (rest) => policy('grow', HOT, effect('db', 'cpu', '(LAZY db:cpu * 2)'), rest);
const outcomes = ({ decisions }) => decisions.map(({ subject, outcome }) => `${subject} ${outcome}`);

describe('an effect', () => {
  it('is an override that plans respect, until it is cleared', async () => {
    const { once, load, sim, json, ok, steps, overrides } = await daemonLab(DB + LOAD + GROW('cooldown "1h";'));
    load(90);
    await ok('apply', '-y');
    expect(await steps()).toEqual([]);
    expect(await once()).toMatchObject({ exitCode: 0, calls: ['resize db h1'] });
    expect(sim.vm('db').cpu).toBe(4);
    expect(await json('plan')).toMatchObject({ steps: [], overrides: [{ attribute: 'db:cpu', was: 2, value: 4 }] });
    expect(await ok('plan')).toMatch(/db:cpu +2 → 4 +by grow/);
    expect((await json('history')).decisions).toContainEqual(
      expect.objectContaining({ subject: 'grow', outcome: 'applied', seen: { 'load:value': 90, 'db:cpu': 2 } }),
    );
    await ok('apply', '-y');
    expect(await overrides()).toEqual({ 'db:cpu': 4 });

    expect((await json('overrides', '--clear', '--only', 'grow')).cleared).toHaveLength(1);
    expect(await steps()).toEqual(['resize db']);
    const round = await once();
    expect([round.calls, outcomes(round), sim.vm('db').cpu]).toEqual([['resize db h1'], ['grow waiting'], 2]);
  });

  it.each(['daemon', 'apply'])('gives way to an edit for good, once `%s` has seen that', async (command) => {
    const text = (size, memory = 1024) =>
      `size ${size}; db extends VM { cpu size; memory ${memory}; } ${LOAD} ${GROW('cooldown "1h";')}`;
    const { once, load, sim, model, sf, ok, steps, overrides } = await daemonLab(text(2));
    load(90);
    await once();
    model(text(2, 2048));
    expect(await overrides()).toEqual({ 'db:cpu': 4 });
    model(text(3));
    expect((await sf('plan')).stderr).toContain('had set `db:cpu` to 4, which has lapsed');
    await (command === 'daemon' ? once() : ok('apply', '-y'));
    expect(sim.vm('db').cpu).toBe(3);
    model(text(2));
    expect([await overrides(), await steps()]).toEqual([{}, ['resize db']]);
  });

  it('gives way to an edit that it would make invalid', async () => {
    const { once, load, sim, model, overrides } = await daemonLab(DB + LOAD + GROW('cooldown "1h";'));
    load(90);
    await once();
    model(`${DB} -- extends Assertions { small (db:cpu < 3); }`);
    expect(outcomes(await once())).toEqual(['db:cpu dropped']);
    expect([await overrides(), sim.vm('db').cpu]).toEqual([{}, 2]);
  });

  const both = (update) => `effects extends DATA {
    a extends DATA { path LAZY db; key "memory"; update 2048; }
    b extends DATA { path LAZY db; key "cpu"; update ${update}; } }`;
  it.each([
    ['has no plan', both(64), ''],
    ['is invalid', both('"many"'), ''],
    ['no solution', both('LAZY c:n'), 'c extends LazyConstraint { n VAR "[1..2]"; [sfConstraint] -- "n is 3"; }'],
  ])('changes nothing if the result %s, and holds up no other policy', async (why, effects, functions) => {
    const other = policy('other', HOT, effect('db', 'memory', 4096));
    const { once, load, sim, json, overrides } = await daemonLab(
      DB + LOAD + policy('bad', HOT, effects, functions) + other,
    );
    load(90);
    const round = await once();
    expect([round.exitCode, outcomes(round)]).toEqual([0, ['bad refused', 'other applied']]);
    expect(round.decisions[0].msg).toContain(why);
    expect([await overrides(), sim.vm('db').cpu]).toEqual([{ 'db:memory': 4096 }, 2]);
    await once();
    expect((await json('history')).decisions.filter(({ outcome }) => outcome === 'refused')).toHaveLength(1);
  });

  it('of the first policy stands against a later one, also while it cools down', async () => {
    const first = policy('first', HOT, effect('db', 'cpu', 4), 'cooldown "1h";');
    const { once, load, overrides } = await daemonLab(
      DB + LOAD + first + policy('second', '(LAZY load:value > 50)', both(8)),
    );
    load(90);
    expect(outcomes(await once())).toEqual(['second conflict', 'first applied']);
    expect(await once()).toMatchObject({ calls: [], said: expect.stringContaining('`first` writes `db:cpu` too') });
    expect(await overrides()).toEqual({ 'db:cpu': 4 });
    load(60);
    await once();
    expect(await overrides()).toEqual({ 'db:cpu': 8, 'db:memory': 2048 });
  });

  it('that restores the written value stands against a later one too', async () => {
    const urgent = policy('urgent', HOT, effect('db', 'cpu', 2), 'cooldown "1h";');
    const { once, load, sim } = await daemonLab(DB + LOAD + urgent + policy('later', true, effect('db', 'cpu', 8)));
    await once();
    load(90);
    await once();
    expect([outcomes(await once()), sim.vm('db').cpu]).toEqual([['urgent waiting', 'later conflict'], 2]);
  });

  it('is not taken for edited when another policy changes what it has replaced', async () => {
    const at = (step, effects) => policy(`step${step}`, `(LAZY load:value == ${step})`, effects);
    const { once, load, sim, ok } = await daemonLab(`${LOAD} cores 2;
      web extends Array { extent 1; generator extends VM { cpu cores; memory 1024; } }
      ${at(1, effect('web', 'extent', 2))} ${at(2, effect('web:web1', 'cpu', 8))} ${at(3, 'effects extends DATA { cores 3; }')}`);
    for (const step of [1, 2, 3, 0]) await (load(step), once());
    expect([sim.vm('web0').cpu, sim.vm('web1').cpu]).toEqual([3, 8]);
    await ok('overrides', '--clear', '--only', 'cores');
    await once();
    expect([sim.vm('web0').cpu, sim.vm('web1').cpu]).toEqual([2, 8]);
  });

  it('is named when it leaves an edited model without a plan', async () => {
    const { once, model, sf } = await daemonLab(DB + policy('grow', true, effect('db', 'cpu', 8)), { hosts: 1 });
    await once();
    model(`${DB} h1:cpu 4;`);
    expect((await sf('plan')).stderr).toContain('policies have set `db:cpu` to 8');
    expect(await once()).toMatchObject({ exitCode: 1, said: expect.stringContaining('sf overrides --clear') });
  });

  it('scales an Array, whose new members can be changed in turn, and deletes only with --prune', async () => {
    const { once, load, sim, overrides } = await daemonLab(`${LOAD}
      web extends Array { extent 1; generator extends VM { cpu 1; memory 1024;
        ${policy('grow', '(sfIndex == 2)', 'effects extends DATA { cpu 2; }')} } }
      ${policy('scale', true, effect('web', 'extent', 'LAZY load:value'))}`);
    load(3);
    expect((await once()).calls).toHaveLength(3);
    expect((await once()).calls).toEqual([expect.stringContaining('resize web2')]);
    expect(await overrides()).toEqual({ 'web:extent': 3, 'web:web2:cpu': 2 });
    load(1);
    const held = await once();
    expect([held.exitCode, held.calls, await overrides()]).toEqual([0, [], {}]);
    expect(held.said).toMatch(/delete web1 on h\d \(it needs `--prune`\)/);
    expect((await once('--prune')).calls).toHaveLength(2);
    expect(sim.hostsOf('web1')).toEqual([]);
  });

  it('that is lost with the state costs no VM, even with --prune', async () => {
    const web = 'web extends Array { extent 1; generator extends VM { cpu 1; memory 1024; } }';
    const { once, load, path, steps } = await daemonLab(web + LOAD + policy('scale', HOT, effect('web', 'extent', 2)));
    load(90);
    await once();
    load(0);
    rmSync(path('.sf'), { recursive: true });
    for (const round of [await once('--prune'), await once('--prune')])
      expect(round).toMatchObject({ calls: [], said: expect.stringContaining('no record of `web1`') });
    expect(await steps()).toEqual(['delete web1']);
  });

  it('can drain a host', async () => {
    const { once, load, sim, model } = await daemonLab(DB);
    await once();
    model(DB + LOAD + policy('hot', HOT, effect('h1', 'maintenance', true)));
    load(90);
    expect((await once()).calls).toEqual(['migrate db h1 h2']);
    expect(sim.hosts.h1).toEqual({});
  });
});

describe('flapping', () => {
  it('takes a breach that is sustained, which a dip or a missing value ends', async () => {
    const { once, load } = await daemonLab(DB + LOAD + GROW('sustain "1500ms"; cooldown 0;'));
    const roundAt = async (value, waitMs = 0) => (await sleep(waitMs), load(value), outcomes(await once()));
    expect(await roundAt(90)).toEqual(['grow waiting']);
    expect(await roundAt(80)).toEqual([]);
    expect(await roundAt(90, 1500)).toEqual(['grow waiting']);
    expect(await roundAt('NaN')).toEqual(['grow unknown']);
    expect(await roundAt(90, 1500)).toEqual(['grow waiting']);
    expect(await roundAt(90, 1500)).toEqual(['grow applied']);
    expect(await roundAt(90)).toEqual(['grow waiting']);
  });

  it('does not take a missing value for zero', async () => {
    const { once, load, sim } = await daemonLab(
      DB + LOAD + policy('shrink', '(LAZY load:value < 9)', effect('db', 'cpu', 1)),
    );
    load('');
    expect(await once()).toMatchObject({ exitCode: 0, said: expect.stringContaining('printed nothing') });
    expect(sim.vm('db').cpu).toBe(2);
  });

  it('keeps to the budget of moves from one run to the next, and keeps together what must be', async () => {
    const vms = 'vm extends VM { count 4; cpu 1; memory 1024; } pair extends Colocate { vms ["vm2", "vm3"]; }';
    const { once, model, sim } = await daemonLab(`${vms} vm:host "h1";`);
    await once();
    model(`${vms} movesPerHour 3; h1:maintenance true;`);
    const first = await once();
    expect(first.said).toContain('beyond `movesPerHour`, which is 3');
    expect(first.calls.length).toBeGreaterThanOrEqual(2);
    const second = await once();
    expect(first.calls.length + second.calls.length).toBeLessThanOrEqual(3);
    expect([second.exitCode, sim.hostsOf('vm2')]).toEqual([0, sim.hostsOf('vm3')]);
    model(`${vms} movesPerHour 4; h1:maintenance true;`);
    await once();
    expect(sim.hosts.h1).toEqual({});
  });

  it('balances while a delete is held back', async () => {
    const vms = 'vm extends VM { count 2; cpu 5; memory 1024; } even extends Balance;';
    const { once, model, sim } = await daemonLab(`${vms} vm:host "h1"; ${DB} db:host "h1";`, { hosts: 2 });
    await once();
    model(vms);
    for (const name of ['vm0', 'vm1', 'db']) sim.vm(name).metrics = { cpu: name === 'db' ? 0 : 4 };
    expect(await once()).toMatchObject({ exitCode: 0, calls: ['migrate vm0 h1 h2'] });
  });

  it('balances once, and then says why nothing moves', async () => {
    const vms = 'vm extends VM { count 3; cpu 5; memory 1024; } even extends Balance { cooldown 0; }';
    const { once, model, sim, steps } = await daemonLab(`${vms} vm:host "h1";`, { hosts: 2 });
    await once();
    model(vms);
    for (const [name, cpu] of [
      ['vm0', 4],
      ['vm1', 3],
      ['vm2', 2],
    ])
      sim.vm(name).metrics = { cpu };
    expect((await once()).calls).toEqual(['migrate vm0 h1 h2']);
    expect(await steps()).toEqual([]);
    sim.vm('vm1').metrics = sim.vm('vm2').metrics = { cpu: 4.5 };
    expect(await once()).toMatchObject({ calls: [], said: expect.stringContaining('`even` moves nothing') });
  });
});

it('a lazy `when` puts a rule in force while it is true, for the daemon and for a plan alike', async () => {
  const { once, load, steps, sf, write, json } = await daemonLab(
    `${DB} ${LOAD} away extends Avoid { vms [db]; hosts [h1]; when ${HOT}; }`,
  );
  expect((await once()).calls).toEqual(['create db h1']);
  load('?');
  expect((await sf('plan')).stderr).toContain('the rule `away` is not in force');
  load(90);
  expect(await steps()).toEqual(['migrate db']);
  write('now.json', JSON.stringify(await json('status')));
  expect(await steps('--from', 'now.json')).toEqual([]);
  expect((await once()).calls).toEqual(['migrate db h1 h2']);
});

it('a dry run says what it would do, and changes neither hosts nor state', async () => {
  const { once, load, path } = await daemonLab(DB + LOAD + GROW());
  expect(await once('--dry-run')).toMatchObject({ exitCode: 0, calls: [], said: expect.stringContaining('create db') });
  expect(existsSync(path('.sf'))).toBe(false);
  await once();
  const stored = () =>
    readdirSync(path('.sf'), { recursive: true })
      .filter((name) => statSync(path('.sf', name)).isFile())
      .map((name) => [name, readFileSync(path('.sf', name), 'utf8')]);
  const before = stored();
  load(90);
  expect(await once('--dry-run')).toMatchObject({
    calls: [],
    said: expect.stringContaining('would change `db:cpu` from 2 to 4'),
  });
  expect(stored()).toEqual(before);
});
