import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { lab, SMALL } from '../support/lab.js';
import { project } from '../support/project.js';

const ODD_NAMES = ['h1', 'name', 'extends', 'old "db": é', '007', 'true', 'web'];

test('a taken name suggests import, which changes only the mark, and then the plan is empty', async () => {
  const { sim, sf, ok, steps } = await lab({ db: { ...SMALL, protect: true, settings: { image: 'x' } } });
  sim.put('h2', 'db', { settings: { image: 'its own' } });
  const { exitCode, stderr } = await sf('apply', '-y');
  expect(stderr).toMatch(/fleet\.yaml:\d+:\d+: error: a VM called `db` is on `h2` already[^]*`sf import --vm db`/);
  expect([exitCode, sim.calls]).toEqual([1, []]);

  expect(parse(await ok('import', '--vm', 'db'))).toEqual({
    vms: { db: { ...SMALL, protect: true, settings: { image: 'x' } } },
  });
  expect([sim.calls, sim.vm('db').settings, await steps()]).toEqual([['update db h2'], { image: 'its own' }, []]);
});

test('an imported VM is not deleted for want of a declaration, until it has had one', async () => {
  const { sim, sf, ok, declare, steps, path } = await lab({});
  sim.put('h1', 'legacy', { cpu: 1.5, memory: 1500 });
  const printed = await ok('import', '--all');
  for (let round = 0; round < 2; round++) {
    expect((await sf('apply', '-y')).stderr).toContain('`legacy` was imported, and the model does not declare it yet');
    rmSync(path('.sf'), { recursive: true, force: true });
  }
  expect(await ok('status')).toContain('imported, and not declared yet');
  expect(await ok('import', '--all')).toBe(printed);

  declare(parse(printed).vms);
  expect(await ok('apply', '-y')).toContain('No changes.');
  declare({});
  expect([sim.calls, await steps()]).toEqual([['update legacy h1'], ['delete legacy']]);
});

test.each(['yaml', 'json', 'sf'])(
  'what is printed for a %s model makes its plan empty, whatever the names',
  async (format) => {
    const { sim, ok, write, steps, path } = await lab({});
    const fleet = sim.fleet({ web0: SMALL });
    const model = (printed) => {
      if (format !== 'sf') return JSON.stringify({ ...fleet, vms: { ...fleet.vms, ...parse(printed)?.vms } });
      return `#include "/sf/fleet.sf"
      sfConfig extends Fleet {
        name "shop";
        sim extends Provider { type "exec"; settings:command ${JSON.stringify(fleet.providers.sim.settings.command)}; }
        h1 extends Host; h2 extends Host;
        web extends Array { extent 1; generator extends VM { cpu 1; memory 1024; } }
        ${printed}
      }`;
    };
    rmSync(path('fleet.yaml'));
    write(`fleet.${format}`, model(''));
    await ok('apply', '-y');
    for (const name of ODD_NAMES) sim.put('h2', name, { cpu: 0.5, memory: 48 });
    write(`fleet.${format}`, model(await ok('import', '--all')));
    expect(ODD_NAMES.filter((name) => !sim.vm(name).mark)).toEqual([]);
    expect(await steps()).toEqual([]);
  },
);

test('what cannot be adopted is passed over by `--all`, and fails `--vm` before any VM is touched', async () => {
  const { sim, sf } = await lab({ web: { ...SMALL, count: 2 } });
  const mark = JSON.stringify({ sf: 1, fleet: 'other', protect: false, fingerprint: {}, dependsOn: [] });
  for (const [host, name, vm] of [
    ['h1', 'fine'],
    ['h1', 'off', { running: false }],
    ['h1', 'theirs', { mark }],
    ['h1', 'twin'],
    ['h2', 'twin'],
    ['h2', 'web'],
  ])
    sim.put(host, name, vm);
  const causes = /`off`.*stopped[^]*`theirs`.*the fleet `other`[^]*`twin`.*`h1` and `h2`[^]*`web`.*counted/;

  const named = await sf(
    'import',
    ...['fine', 'fin', 'off', 'theirs', 'twin', 'web'].flatMap((name) => ['--vm', name]),
  );
  expect(named.stderr).toMatch(causes);
  expect(named.stderr).toContain('did you mean `fine`?');
  expect([named.exitCode, sim.calls]).toEqual([1, []]);

  const all = await sf('import', '--all', '--json');
  expect(all.stderr).toMatch(causes);
  expect(JSON.parse(all.stdout)).toMatchObject({ imported: ['fine'], failed: [], vms: { fine: SMALL } });
  expect(all.exitCode).toBe(0);
});

test.each([[[]], [['--all', '--vm', 'a']]])('import with %j says what it needs', async (args) => {
  const { stderr, exitCode } = await project({ 'fleet.yaml': { hosts: { h1: {} } } }).sf('import', ...args);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('needs either `--vm NAME` or `--all`')]);
});

test('a local VM goes on running as the same process', async () => {
  const vms = { job: { ...SMALL, settings: { command: ['sleep', '600'] } } };
  const { ok, json, path, write } = project({ 'fleet.yaml': { hosts: { h1: { cpu: 4, memory: '4GiB' } }, vms } });
  await ok('apply', '-y');
  const { pid } = (await json('status')).vms.job.outputs;
  const record = '.sf-hosts/h1/job/vm.json';
  write(
    record,
    JSON.stringify({ ...JSON.parse(readFileSync(path(record), 'utf8')), mark: undefined, fleet: undefined }),
  );
  await ok('import', '--vm', 'job');
  expect([(await json('plan')).steps, (await json('status')).vms.job.outputs.pid]).toEqual([[], pid]);
});

test('a declared VM that is stopped, as a create that never stored its mark leaves it, is adopted and then started', async () => {
  const { sim, ok, steps } = await lab({ a: SMALL });
  sim.put('h1', 'a', { running: false });
  await ok('import', '--vm', 'a');
  expect([sim.vm('a').running, await steps()]).toEqual([false, ['update a']]);
});
