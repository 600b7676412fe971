// Faults that other planners have shipped, each tried through the CLI.
import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { brief } from '../support/planning.js';
import { project } from '../support/project.js';

const vm = (cpu, more = {}) => ({ cpu, memory: `${cpu}GiB`, ...more });
const hosts = (count, cpu = 8) => ({ h: vm(cpu, { count }) });
const snapshot = (placement) =>
  JSON.stringify({ vms: Object.fromEntries(Object.entries(placement).map(([name, host]) => [name, { host }])) });
const planned = (model, placement) => project({ 'fleet.yaml': model, 'now.json': snapshot(placement) });
// Each host wastes a core, so the VMs do not fit. Counting does not see that, and the fleet is too large to solve exactly.
const ODD_HOSTS_EVEN_VMS = {
  hosts: { h: { count: 400, cpu: 101, memory: 65536 } },
  vms: Object.fromEntries(
    Array.from({ length: 1750 }, (_, i) => [`v${i}`, { cpu: 14 + 2 * (i % 10), memory: 1024 + (i % 50) }]),
  ),
};
const FROM = ['plan', '--from', 'now.json'];

test('nothing moves while every rule holds, however uneven the load', async () => {
  const model = { hosts: hosts(3), vms: { app: vm(2, { count: 4 }) } };
  const { json } = planned(model, { app0: 'h2', app1: 'h2', app2: 'h2', app3: 'h2' });
  expect(await json(...FROM)).toMatchObject({ status: 'optimal', steps: [] });
});

test('a VM that was moved by hand to another legal host stays there', async () => {
  const { ok, json, path } = project({ 'fleet.yaml': { hosts: hosts(2), vms: { app: vm(2) } } });
  await ok('apply', '-y');
  mkdirSync(path('.sf-hosts/h1'), { recursive: true });
  renameSync(path('.sf-hosts/h0/app'), path('.sf-hosts/h1/app'));
  expect(await json('plan')).toMatchObject({ placement: { app: 'h1' }, steps: [] });
});

test('one broken rule in a large, uneven cluster is mended by one move, of the smaller VM', async () => {
  const placement = Object.fromEntries(Array.from({ length: 1200 }, (_, i) => [`app${i}`, `h${i % 200}`]));
  const model = {
    hosts: hosts(300, 16),
    vms: { app: vm(1, { count: 1200 }), big: vm(4), small: vm(2) },
    rules: { apart: { type: 'spread', vms: ['big', 'small'] } },
  };
  const plan = await planned(model, { ...placement, big: 'h7', small: 'h7' }).json(...FROM);
  expect(plan.status).toBe('optimal');
  expect(plan.steps).toMatchObject([{ action: 'migrate', vm: 'small', because: 'mends rule apart' }]);
});

test('a rule over no VM or one changes nothing, and one that matches nothing is warned of', async () => {
  const model = { hosts: hosts(3), vms: { a: vm(1), b: vm(3), c: vm(2), d: vm(2), none: vm(1, { count: 0 }) } };
  const rules = {
    alone: { type: 'spread', vms: ['a'] },
    single: { type: 'colocate', vms: ['c'] },
    empty: { type: 'isolate', vms: ['none'] },
    nobody: { type: 'pin', vms: [], hosts: ['h0'] },
  };
  const { sf, json } = project({ 'fleet.yaml': model, 'ruled.yaml': { ...model, rules } });
  expect(await json('plan', 'ruled.yaml')).toEqual(await json('plan'));
  const { stderr } = await sf('plan', 'ruled.yaml');
  expect(stderr.match(/warning: .*/g)).toEqual([
    expect.stringContaining('`empty`'),
    expect.stringContaining('`nobody`'),
  ]);
});

test('a VM enters a host only once those whose room or rule it needs have left', async () => {
  const model = {
    hosts: hosts(3),
    vms: {
      first: vm(6, { host: 'h1' }),
      second: vm(6, { host: 'h2' }),
      a: vm(1, { host: 'h1' }),
      b: vm(1, { host: 'h2' }),
    },
    rules: { apart: { type: 'spread', vms: ['a', 'b'] } },
  };
  const { steps } = await planned(model, { first: 'h0', second: 'h1', a: 'h0', b: 'h1' }).json(...FROM);
  const waits = steps.map((step) => [step.vm, step.after.map((id) => steps.find((other) => other.id === id).vm)]);
  expect(Object.fromEntries(waits)).toEqual({ second: [], b: [], first: ['second'], a: ['b'] });
});

const swap = { a: vm(6, { host: 'h1' }), b: vm(5, { host: 'h0' }) };

test('a deadlocked swap goes through a spare host', async () => {
  const plan = await planned({ hosts: hosts(3), vms: swap }, { a: 'h0', b: 'h1' }).json(...FROM);
  expect(plan.status).toBe('optimal');
  expect(brief(plan)).toEqual(['migrate b h1>h2', 'migrate a h0>h1', 'migrate b h2>h0']);
  expect(plan.steps.map((step) => step.after)).toEqual([[], ['s1'], ['s2']]);
});

test('a spare host that a required rule forbids is no spare host', async () => {
  const rules = { never: { type: 'avoid', vms: ['a', 'b'], hosts: ['h2'] } };
  const { exitCode, stdout } = await planned({ hosts: hosts(3), vms: swap, rules }, { a: 'h0', b: 'h1' }).sf(
    ...FROM,
    '--json',
  );
  expect({ exitCode, ...JSON.parse(stdout) }).toMatchObject({
    exitCode: 1,
    status: 'infeasible',
    conflict: { rules: ['never'] },
  });
});

test('a swap with no spare host is refused before anything is touched', async () => {
  const { ok, sf, json, write } = project({ 'fleet.yaml': { hosts: hosts(2), vms: { a: vm(6), b: vm(5) } } });
  await ok('apply', '-y');
  write('fleet.yaml', { hosts: hosts(2), vms: { ...swap, extra: vm(1) } });
  const { exitCode, stderr } = await sf('apply', '-y');
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/no safe order.*`a` and `b`/);
  expect(stderr).toContain('spare host');
  const { vms } = await json('status');
  expect(Object.entries(vms).map(([name, { host }]) => `${name} ${host}`)).toEqual(['a h0', 'b h1']);
});

test('a pinned VM on a draining host names the rule, its line and a way out', async () => {
  const { sf } = project({
    'fleet.yaml': `hosts:
  h: { count: 3, cpu: 8, memory: 8GiB }
vms:
  db: { cpu: 1, memory: 1GiB }
  web: { count: 2, cpu: 1, memory: 1GiB }
rules:
  innocent: { type: spread, vms: [web] }
  db-home: { type: pin, vms: [db], hosts: [h1] }
  bystander: { type: avoid, vms: [db], hosts: [h0] }
`,
  });
  const { exitCode, stdout, stderr } = await sf('plan', '--drain', 'h1', '--json');
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'infeasible',
    conflict: { rules: ['db-home'], hosts: ['h1'], vms: ['db'] },
  });
  expect(stderr).toContain('fleet.yaml:8:3');
  expect(stderr).toContain('db-home: { type: pin');
  expect(stderr).toContain('`h1` is emptied by `--drain`');
  expect(stderr).toMatch(/hint: loosen `db-home`.* keep `h1` in service/);
  expect(stderr).not.toMatch(/innocent|bystander/);
});

test('memory that suffices in total but is scattered is refused with the figures, however short the time', async () => {
  const placement = Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`app${i}`, `h${i}`]));
  const refusal = async (app, added) => {
    const model = {
      hosts: { h: { count: 500, cpu: 64, memory: '64GiB' } },
      vms: { app: { count: 500, cpu: 1, ...app }, added: { cpu: 1, memory: added } },
    };
    const { exitCode, stdout } = await planned(model, placement).sf(...FROM, '--json', '--time-limit', '0.001');
    expect({ exitCode, ...JSON.parse(stdout) }).toMatchObject({ exitCode: 1, status: 'infeasible' });
    return JSON.parse(stdout).message;
  };
  expect(await refusal({ memory: '40GiB' }, '48GiB')).toBe(
    '501 VMs need at least 40 GiB each, and the 500 usable hosts have room for only 500 of that size; ' +
      'the 31.25 TiB that there is in all is too scattered',
  );
  expect(await refusal({ memory: '24GiB', movable: false }, '48GiB')).toBe(
    '`added` needs 48 GiB, and beside the VMs that have no other host, no host has more than 40 GiB free, of 19.53 TiB in all',
  );
});

test('scattered room that a move can gather is no refusal', async () => {
  const model = { hosts: hosts(2), vms: { app: vm(3, { count: 2 }), added: vm(6) } };
  const plan = await planned(model, { app0: 'h0', app1: 'h1' }).json(...FROM);
  expect(plan).toMatchObject({ status: 'optimal', steps: [{ action: 'migrate' }, { vm: 'added', after: ['s1'] }] });
});

test('a search that runs out of time says so, and not that the model is impossible', async () => {
  const { sf } = project({ 'fleet.json': JSON.stringify(ODD_HOSTS_EVEN_VMS), 'now.json': snapshot({}) });
  const { exitCode, stdout } = await sf(...FROM, '--json', '--time-limit', '0.5');
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    version: 1,
    status: 'unknown',
    placement: {},
    steps: [],
    message: expect.stringContaining('time ran out'),
    hint: expect.stringContaining('--time-limit'),
  });
});

test('Ctrl-C ends a search that would go on for an hour', async () => {
  const { sf } = project({ 'fleet.json': JSON.stringify(ODD_HOSTS_EVEN_VMS), 'now.json': snapshot({}) });
  const planning = sf(...FROM, '--json', '--time-limit', '3600');
  await setTimeout(1500);
  planning.kill('SIGINT');
  expect(await planning).toMatchObject({ signal: 'SIGINT', stdout: '' });
});

test('a soft rule that gave way in an outage is reported until it is over, and then restored', async () => {
  const { json, ok } = project({
    'fleet.yaml': {
      hosts: hosts(2),
      vms: { web: vm(1, { count: 2 }) },
      rules: { apart: { type: 'spread', vms: ['web'], priority: 'high' } },
    },
  });
  const broken = [
    { rule: 'apart', priority: 'high', because: 'apart needs 2 hosts and only 1 is usable; host h1 is in maintenance' },
  ];
  await ok('apply', '-y');
  expect(await json('apply', '-y', '--drain', 'h1')).toMatchObject({ broken, steps: [{ from: 'h1' }] });
  expect(await json('plan', '--drain', 'h1')).toMatchObject({ status: 'optimal', broken, steps: [] });
  expect(await ok('status')).toContain('apart');
  expect(await json('apply', '-y')).toMatchObject({ broken: [], steps: [{ to: 'h1', because: 'mends rule apart' }] });
  expect(await ok('status')).not.toContain('apart');
});

test('protection outlives the declaration and the state, and takes an apply of its own to lift', async () => {
  const withDb = (protect) => ({ hosts: hosts(1), vms: { db: vm(1, { protect }) } });
  const without = { hosts: hosts(1), vms: {} };
  const { ok, sf, json, write, path } = project({ 'fleet.yaml': withDb(true) });
  const refusal = { exitCode: 1, stderr: expect.stringMatching(/`db` .*protected/) };
  await ok('apply', '-y');
  expect(await sf('destroy', '-y')).toMatchObject(refusal);
  write('fleet.yaml', without);
  rmSync(path('.sf'), { recursive: true });
  for (const command of [['plan'], ['apply', '-y'], ['destroy', '-y']])
    expect(await sf(...command)).toMatchObject(refusal);

  write('fleet.yaml', withDb(false));
  expect(await sf('destroy', '-y')).toMatchObject(refusal);
  expect((await json('apply', '-y')).steps).toMatchObject([{ action: 'update', because: 'no longer protected' }]);
  write('fleet.yaml', without);
  expect(brief(await json('apply', '-y'))).toEqual(['delete db h0']);
});

test('VMs are known by name: a reordered list changes nothing, and a lost entry only itself', async () => {
  const [a, b, c] = [vm(1), vm(2), vm(3)];
  const { json, write } = project({ 'fleet.yaml': { hosts: hosts(2), vms: { a, b, c } } });
  const { placement } = await json('apply', '-y');
  write('fleet.yaml', { hosts: hosts(2), vms: { c, a, b } });
  expect((await json('plan')).steps).toEqual([]);
  write('fleet.yaml', { hosts: hosts(2), vms: { a, c } });
  expect(brief(await json('plan'))).toEqual([`delete b ${placement.b}`]);
});
