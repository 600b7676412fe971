import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { lab, SMALL } from '../support/lab.js';

async function applied(vms, rest) {
  const shop = await lab(vms, rest);
  await shop.ok('apply', '-y');
  shop.sim.calls = [];
  return shop;
}

describe('a host that does not answer', () => {
  test('is unreachable after `--observe-timeout`, all such hosts being waited for at once', async () => {
    const { sim, json, declare } = await applied({ a: { ...SMALL, host: 'h1' } });
    declare({ a: SMALL, b: SMALL });
    const asked = new Set();
    let allAsked;
    const together = new Promise((resolve) => (allAsked = resolve));
    sim.at = (_, { hosts: [host] }) => {
      if (asked.add(host).size === 3) allAsked();
      return host === 'h3' ? together : new Promise(() => undefined);
    };
    const { hosts, vms } = await json('status', '--observe-timeout', '2s');
    expect(Object.values(hosts).map(({ error }) => error)).toEqual([
      ...Array(2).fill('it did not answer within 2 s'),
      undefined,
    ]);
    expect(vms.a.host).toBe('h1');
  });

  test('keeps its VMs, run after run, while other work goes on', async () => {
    const { sim, ok, declare, steps } = await applied({ a: { ...SMALL, host: 'h1' } });
    sim.down.add('h1');
    declare({ a: SMALL, b: SMALL });
    await ok('apply', '-y');
    expect(await ok('apply', '-y')).toMatch(/Unreachable hosts\n +h1 .*no route to host/);
    sim.down.clear();
    expect([sim.calls, await steps()]).toEqual([['create b h2'], []]);
  });

  test('and that state does not know holds every create, until the operator says that it is empty', async () => {
    const { sim, sf, ok, declare } = await lab({ a: SMALL });
    sim.down.add('h1');
    const { exitCode, stderr } = await sf('apply', '-y');
    expect(stderr).toContain('or you pass `--assume-empty h1`');
    expect([exitCode, sim.calls]).toEqual([1, []]);
    expect((await sf('plan', '--assume-empty', 'h11')).stderr).toContain('did you mean `h1`?');
    await ok('apply', '-y', '--assume-empty', 'h1');
    declare({ a: SMALL, b: SMALL });
    await ok('apply', '-y');
    expect(sim.calls).toEqual(['create a h2', 'create b h3']);
  });

  test('and that state does not know keeps destroy from claiming success', async () => {
    const { sim, sf, path } = await applied({ a: { ...SMALL, host: 'h1' } });
    rmSync(path('.sf'), { recursive: true });
    sim.down.add('h1');
    expect(await sf('destroy', '-y')).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('`a` must wait') });
  });

  test('is assumed empty by a plan that was saved so', async () => {
    const { sim, ok, declare } = await applied({ a: { ...SMALL, host: 'h1' } });
    [sim.hosts.h1, sim.down] = [{}, new Set(['h1'])];
    declare({ a: SMALL });
    await ok('plan', '--assume-empty', 'h1', '--out', 'a.plan');
    await ok('apply', 'a.plan');
    expect(sim.calls).toEqual(['create a h2']);
  });

  test('can leave the model for good, and its VMs are then made anew', async () => {
    const { sim, sf, ok, write, steps } = await applied({ a: { ...SMALL, host: 'h1' } });
    sim.hosts.h1 = {};
    write('fleet.yaml', { ...sim.fleet({ a: SMALL }), hosts: { h2: {} } });
    expect((await sf('apply', '-y')).stderr).toMatch(/drain it first.*--assume-empty h1/);
    await ok('apply', '-y', '--assume-empty', 'h1');
    expect([sim.calls, await steps()]).toEqual([['create a h2'], []]);
  });
});

test('`--assume-empty` does not overrule a host that answers', async () => {
  const { steps } = await applied({ a: { ...SMALL, host: 'h1' } });
  expect(await steps('--assume-empty', 'h1')).toEqual([]);
});

describe('a VM that something else has moved', () => {
  const rules = { apart: { type: 'spread', vms: ['web'] } };

  test('is found, reported, and left where it is', async () => {
    const { sim, sf, ok, json } = await applied({ web: { ...SMALL, count: 2 } }, { rules });
    sim.move('web0', 'h3');
    expect(await ok('status')).toMatch(/Moved outside sf.*\n +web0 +h1 → h3/);
    expect((await json('status')).vms.web0).toMatchObject({ host: 'h3', movedFrom: 'h1' });
    const { stdout, stderr } = await sf('apply', '-y');
    expect(stdout).toContain('No changes.');
    expect(stderr).toContain('something else has moved `web0` from `h1` to `h3`');
    expect([(await sf('plan')).stderr, sim.calls]).toEqual(['', []]);
  });

  test('moves again only if it breaks a rule', async () => {
    const { sim, steps } = await applied({ web: { ...SMALL, count: 2 } }, { rules });
    sim.move('web0', 'h2');
    expect(await steps()).toEqual([expect.stringMatching(/^migrate web/)]);
  });

  test('between the looks at two hosts is not taken for lost', async () => {
    const { sim, steps, declare } = await applied({ a: { ...SMALL, host: 'h1' } }, { hosts: 2 });
    declare({ a: SMALL });
    const vm = sim.vm('a');
    sim.hosts.h1 = {};
    let looks = 0;
    sim.at = () => ++looks === 3 && (sim.hosts.h2.a = vm);
    expect(await steps()).toEqual([]);
  });

  test('is not made anew while a host that might have it is silent, also in a snapshot', async () => {
    const { sim, ok, write, steps, declare } = await applied({ a: { ...SMALL, host: 'h1' } });
    declare({ a: SMALL });
    sim.move('a', 'h2');
    sim.down.add('h2');
    write('now.json', await ok('status', '--json'));
    expect([await steps(), await steps('--from', 'now.json')]).toEqual([[], []]);
  });
});

test('VMs that were resized, stopped or deleted by hand are shown, and put right', async () => {
  const { sim, ok, steps } = await applied({ a: SMALL, b: SMALL, c: SMALL });
  sim.vm('a').cpu = 3;
  sim.vm('b').running = false;
  delete sim.hosts[sim.hostsOf('c')[0]].c;
  expect(await ok('status')).toMatch(
    /Drift\n +a +has 3 cpu, 1 GiB; the model says 1 cpu, 1 GiB\n +b +stopped\n +c +missing/,
  );
  expect(await steps()).toEqual(['resize a', 'update b', 'create c']);
  await ok('apply', '-y');
  expect(await steps()).toEqual([]);
});

describe('a foreign VM', () => {
  test('is shown, takes room, and outlasts the fleet', async () => {
    const { sim, ok } = await lab({ a: { ...SMALL, cpu: 4 } }, { hosts: 2 });
    sim.put('h1', 'legacy', { cpu: 14 });
    for (const command of ['status', 'plan']) expect(await ok(command)).toMatch(/Foreign VMs.*\n +legacy +h1 +14 cpu/);
    await ok('apply', '-y');
    await ok('destroy', '-y');
    expect(sim.calls).toEqual(['create a h2', 'delete a h2']);
  });

  test('keeps a VM of the same name from migrating to its host', async () => {
    const { sim, json, sf, declare } = await applied({ a: { ...SMALL, host: 'h1' } });
    declare({ a: SMALL });
    sim.put('h2', 'a');
    sim.put('h3', 'busy', { cpu: 12 });
    expect((await json('plan', '--drain', 'h1')).placement).toEqual({ a: 'h3' });
    expect((await sf('plan', '--drain', 'h1', '--drain', 'h3')).stderr).toContain('h2 has a foreign VM called a');
  });
});

test('deleting all state loses no VM and no protection, and the next plan is empty', async () => {
  const vms = {
    db: { ...SMALL, protect: true, settings: { image: 'x' } },
    web: { ...SMALL, count: 3, dependsOn: ['db'] },
  };
  const { path, steps, declare, sf, sim } = await applied(vms);
  rmSync(path('.sf'), { recursive: true });
  expect(await steps()).toEqual([]);
  declare({});
  for (const command of ['apply', 'destroy']) expect((await sf(command, '-y')).stderr).toMatch(/`db`.* is protected/);
  expect(sim.calls).toEqual([]);
});

test('VMs are known by name, whatever their order in the model', async () => {
  const { declare, steps } = await applied({ a: SMALL, b: { ...SMALL, cpu: 2 }, c: { ...SMALL, cpu: 3 } });
  declare({ c: { ...SMALL, cpu: 3 }, a: SMALL });
  expect(await steps()).toEqual(['delete b']);
});

describe('further resources', () => {
  test("that are the platform's own defaults are no drift, and no request drops them", async () => {
    const { sim, steps, ok } = await applied({ a: SMALL });
    sim.vm('a').resources = { disk: 20, nics: 1 };
    expect(await steps()).toEqual([]);
    await ok('apply', '-y', '--drain', 'h1');
    expect(sim.requests.at(-1).vm.resources).toEqual({ disk: 20, nics: 1 });
  });

  test('that a provider does not report are known from the mark', async () => {
    const { sim, ok, write, path, steps } = await lab({}, { hosts: 1 });
    const withGpus = (gpu) =>
      write('fleet.yaml', {
        ...sim.fleet({ a: { ...SMALL, resources: { gpu } } }),
        hosts: { h1: { resources: { gpu: 4 } } },
      });
    for (const [gpu, step] of [
      [1, 'create a'],
      [2, 'resize a'],
    ]) {
      withGpus(gpu);
      expect(await steps()).toEqual([step]);
      await ok('apply', '-y');
      rmSync(path('.sf'), { recursive: true });
      expect(await steps()).toEqual([]);
    }
  });
});
