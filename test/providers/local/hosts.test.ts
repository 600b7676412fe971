import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openLab } from './lab.js';

test('a host without a folder is empty, has a capacity, and is not created by looking', async () => {
  const lab = await openLab();
  const { vms, capacity } = await lab.observe('h1', true);
  expect(vms).toEqual({});
  expect(capacity.cpu).toBeGreaterThanOrEqual(1);
  expect(capacity.memory).toBeGreaterThan(100);
  expect(readdirSync(lab.directory)).toEqual([]);
});

test('a VM without a command is a record that runs, from create to delete', async () => {
  const lab = await openLab();
  const size = { cpu: 0.5, memory: 128, resources: { gpu: 1, constructor: 2 } };
  await lab.create('h1', 'web0');
  expect(readFileSync(lab.path('.sf-hosts/.gitignore'), 'utf8')).toBe('*\n');
  expect(JSON.parse(readFileSync(lab.path('.sf-hosts/h1/web0/vm.json'), 'utf8')).version).toBe(1);

  await lab.resize('h1', 'web0', {}, size);
  await lab.update('h1', 'web0', {}, { ...size, mark: 'new' });
  expect(await lab.vm('h1', 'web0')).toEqual({ ...size, mark: 'new', running: true });

  await lab.migrate('h1', 'h2', 'web0');
  expect((await lab.observe('h1')).vms).toEqual({});
  expect((await lab.vm('h2', 'web0')).running).toBe(true);

  await lab.delete('h2', 'web0');
  await lab.delete('h2', 'web0');
  expect(readdirSync(lab.path('.sf-hosts/h2'))).toEqual([]);
});

test('a chosen root is relative to the model, and is not hidden from git', async () => {
  const lab = await openLab({ settings: { root: 'pool/a' } });
  await lab.create('h1', 'db');
  expect(readdirSync(lab.directory)).toEqual(['pool']);
  expect(readdirSync(lab.path('pool/a'))).toEqual(['h1']);
});

test('any text is a name, and stays inside the root', async () => {
  const long = 'x'.repeat(500);
  const names = [
    '../x',
    '..',
    '.',
    '',
    '-rf',
    "a'b",
    'a/b',
    'a_b',
    '__proto__',
    '.gitignore',
    'nul',
    'web',
    'Web',
    'WEB',
  ];
  names.push('\u00e9', 'e\u0301', '東京', '\ud800', '\ud801', 'a\0\n', `${long}1`, `${long}2`);
  const lab = await openLab();
  for (const name of names) await Promise.all([lab.create('h1', name), lab.create(name, 'vm')]);

  expect(Object.keys((await lab.observe('h1')).vms).sort()).toEqual(names.toSorted());
  for (const name of names) expect(Object.keys((await lab.observe(name)).vms)).toEqual(['vm']);
  expect(readdirSync(lab.directory)).toEqual(['.sf-hosts']);
  const folders = readdirSync(lab.path('.sf-hosts/h1'));
  expect(new Set(folders.map((folder) => folder.toLowerCase().normalize())).size).toBe(names.length);
});

describe('fleets that share a root', () => {
  async function neighbours() {
    const shop = await openLab();
    const blog = await openLab({ fleet: 'blog', directory: shop.directory });
    await blog.create('h1', 'db', {}, { mark: 'theirs' });
    return { shop, blog };
  }

  test("see each other's VMs, and cannot take, move, resize or delete them", async () => {
    const { shop } = await neighbours();
    await expect(shop.create('h1', 'db')).rejects.toThrow('host `h1` already has a VM named `db`');
    await expect(shop.delete('h1', 'db')).rejects.toThrow('belongs to the fleet `blog`');
    await expect(shop.resize('h1', 'db')).rejects.toThrow('belongs to the fleet `blog`');
    await expect(shop.migrate('h1', 'h2', 'db')).rejects.toThrow('belongs to the fleet `blog`');
    expect((await shop.vm('h1', 'db')).mark).toBe('theirs');
  });

  test('have one winner when they create a name at once', async () => {
    const { shop, blog } = await neighbours();
    const results = await Promise.allSettled([shop.create('h2', 'web'), blog.create('h2', 'web')]);
    expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect(readdirSync(shop.path('.sf-hosts/h2'))).toEqual(['web']);
  });
});

test.each([
  ['a record that was cut short', (lab) => writeFileSync(lab.recordPath('h1', 'db'), '{"vers'), 'is damaged'],
  ['a record with a bad field', (lab) => lab.editRecord('h1', 'db', (vm) => (vm.cpu = '1')), '`cpu`'],
  ['a newer record', (lab) => lab.editRecord('h1', 'db', (vm) => (vm.version = 2)), 'upgrade sf'],
  [
    'a copied folder',
    (lab) => cpSync(lab.path('.sf-hosts/h1/db'), lab.path('.sf-hosts/h1/db2'), { recursive: true }),
    'a copy',
  ],
  [
    'a folder that has lost its record',
    (lab) => {
      writeFileSync(lab.path('.sf-hosts/h1/db/output.log'), '');
      rmSync(lab.recordPath('h1', 'db'));
    },
    'has no vm.json',
  ],
  [
    'a host folder that cannot be listed',
    (lab) => {
      rmSync(lab.path('.sf-hosts/h1'), { recursive: true });
      writeFileSync(lab.path('.sf-hosts/h1'), '');
    },
    'not a directory',
  ],
  [
    'a root on a disk that is not mounted',
    (lab) => {
      rmSync(lab.path('.sf-hosts'), { recursive: true });
      symlinkSync(lab.path('unmounted'), lab.path('.sf-hosts'));
    },
    'link to something that is missing',
  ],
])('%s makes the host unreachable, not empty', async (_, spoil, message) => {
  const lab = await openLab();
  await lab.create('h1', 'db');
  spoil(lab);
  await expect(lab.observe('h1')).rejects.toThrow(message);
});

test('a record that cannot be read is neither replaced nor deleted', async () => {
  const lab = await openLab();
  await lab.create('h1', 'db');
  writeFileSync(lab.recordPath('h1', 'db'), '{"version":2}');
  for (const step of [lab.create, lab.update, lab.resize, lab.delete])
    await expect(step('h1', 'db')).rejects.toThrow('newer sf');
  expect(readFileSync(lab.recordPath('h1', 'db'), 'utf8')).toBe('{"version":2}');
});

test('stray files, empty folders and a byte-order mark do no harm', async () => {
  const lab = await openLab();
  await lab.create('h1', 'db');
  writeFileSync(lab.recordPath('h1', 'db'), `\ufeff${readFileSync(lab.recordPath('h1', 'db'), 'utf8')}`);
  writeFileSync(lab.path('.sf-hosts/h1/notes.txt'), 'hello');
  mkdirSync(lab.path('.sf-hosts/h1/web'));
  expect(Object.keys((await lab.observe('h1')).vms)).toEqual(['db']);
  await lab.create('h1', 'web');
  expect(existsSync(lab.recordPath('h1', 'web'))).toBe(true);
});

test('a step on a VM that is not there fails, and makes none', async () => {
  const lab = await openLab();
  await expect(lab.update('h1', 'db')).rejects.toThrow('host `h1` has no VM named `db`');
  expect(readdirSync(lab.directory)).toEqual([]);
});
