import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { eventually, isAlive, kill, openLab, shell, SLEEPER } from './lab.js';

const ANNOUNCER = shell('echo "$SF_HOST $SF_VM_DIR"; exec sleep 600');

test('a command gets its arguments untouched, its folder, its variables and one log', async () => {
  const lab = await openLab();
  mkdirSync(lab.path('app'));
  const script = 'echo "$SF_VM $SF_HOST $SF_FLEET $SF_VM_DIR"; pwd -P; echo "$PORT $1 $2" >&2; exec sleep 600';
  await lab.create('h1', 'web0', { command: ['sh', '-c', script, 'sh', '$HOME;*', 7], env: { PORT: 80 }, cwd: 'app' });

  expect(await lab.lines('.sf-hosts/h1/web0/output.log', 3)).toEqual([
    `web0 h1 shop ${lab.path('.sf-hosts/h1/web0')}`,
    lab.path('app'),
    '80 $HOME;* 7',
  ]);
  const { running, outputs } = await lab.vm('h1', 'web0');
  expect([running, isAlive(outputs.pid), outputs.log]).toEqual([true, true, lab.path('.sf-hosts/h1/web0/output.log')]);
});

test('the record holds no value of the settings, and equal settings have different digests', async () => {
  const lab = await openLab();
  const settings = shell('exec sleep 600 # hunter1', { env: { KEY: 'hunter2' } });
  await Promise.all([lab.create('h1', 'a', settings), lab.create('h1', 'b', settings)]);
  const [a, b] = ['a', 'b'].map((name) => readFileSync(lab.recordPath('h1', name), 'utf8'));
  expect(a).not.toContain('hunter');
  expect(JSON.parse(a).run.digest).not.toBe(JSON.parse(b).run.digest);
});

describe('the environment', () => {
  test("is the one that sf hands over, and not sf's own", async () => {
    vi.stubEnv('DB_PASSWORD', 'hunter2');
    onTestFinished(() => void vi.unstubAllEnvs());
    const lab = await openLab({ environment: { PATH: process.env.PATH, A: 'given', B: 'given' } });
    await lab.create('h1', 'web', shell('echo "${DB_PASSWORD-unset} $A $B"; exec sleep 600', { env: { B: 'own' } }));
    expect(await lab.lines('.sf-hosts/h1/web/output.log')).toEqual(['unset given own']);
  });

  test('has the PATH on which programs are looked up', async () => {
    const lab = await openLab({ environment: { PATH: 'bin' } });
    mkdirSync(lab.path('bin'));
    writeFileSync(lab.path('bin/serve'), '#!/bin/sh\nexec /bin/sleep 600\n', { mode: 0o755 });
    await lab.create('h1', 'web', { command: ['serve'] });
    await expect(lab.create('h1', 'db', SLEEPER)).rejects.toThrow('no such program is on the PATH');
  });
});

test.each([
  ['update', (lab, settings) => lab.update('h1', 'web', settings)],
  ['migrate', (lab, settings) => lab.migrate('h1', 'h2', 'web', settings)],
])('a failed %s says in its first line that it has stopped the VM, but only if it has', async (_, step) => {
  const lab = await openLab();
  await lab.create('h1', 'web', SLEEPER);
  await expect(step(lab, { command: ['no-such-program'] })).rejects.toThrow(/on the PATH$/);
  await expect(step(lab, shell('echo oops; exit 3'))).rejects.toThrow(
    /^`sh` exited at once with code 3; the VM was running and is now stopped\n.* ends:\n {2}oops$/,
  );
});

describe('update', () => {
  test('starts a process that has died', async () => {
    const lab = await openLab();
    await lab.create('h1', 'web', SLEEPER);
    await kill(await lab.pid('h1', 'web'));
    expect((await lab.vm('h1', 'web')).running).toBe(false);
    await lab.update('h1', 'web', SLEEPER);
    expect(isAlive(await lab.pid('h1', 'web'))).toBe(true);
  });

  test('leaves a process alone for a new mark, a new size, or the same settings written another way', async () => {
    const lab = await openLab();
    await lab.create('h1', 'web', { command: ['sleep', 600], env: { A: 1, B: 2 } });
    const pid = await lab.pid('h1', 'web');
    const same = { command: ['sleep', '600'], env: { B: '2', A: '1' }, cwd: './', stopTimeout: 3 };
    await lab.update('h1', 'web', same, { mark: 'new' });
    await lab.resize('h1', 'web', same, { mark: 'new', cpu: 2 });
    expect(await lab.vm('h1', 'web')).toMatchObject({ mark: 'new', cpu: 2, outputs: { pid } });
  });

  test.each([{ command: ['sleep', 601] }, { env: { A: 1 } }, { cwd: '..' }])('restarts for %j', async (change) => {
    const lab = await openLab();
    await lab.create('h1', 'web', SLEEPER);
    const before = await lab.pid('h1', 'web');
    await lab.update('h1', 'web', { ...SLEEPER, ...change });
    expect([isAlive(before), isAlive(await lab.pid('h1', 'web'))]).toEqual([false, true]);
  });

  test('turns a record into a process and back', async () => {
    const lab = await openLab();
    await lab.create('h1', 'web');
    await lab.update('h1', 'web', SLEEPER);
    const pid = await lab.pid('h1', 'web');
    expect(isAlive(pid)).toBe(true);
    await lab.update('h1', 'web');
    expect([isAlive(pid), (await lab.vm('h1', 'web')).running]).toEqual([false, true]);
  });
});

test('a resize does not take the mark of settings that are not in force yet', async () => {
  const lab = await openLab();
  await lab.create('h1', 'web', SLEEPER, { mark: 'old' });
  const pid = await lab.pid('h1', 'web');
  await lab.resize('h1', 'web', { command: ['sleep', 601] }, { mark: 'new', cpu: 2 });
  expect(await lab.vm('h1', 'web')).toMatchObject({ mark: 'old', cpu: 2, outputs: { pid } });
});

describe('migrate', () => {
  test('restarts the process on the new host, with its files', async () => {
    const lab = await openLab();
    await lab.create('h1', 'web', ANNOUNCER);
    await lab.lines('.sf-hosts/h1/web/output.log');
    const before = await lab.pid('h1', 'web');
    await lab.migrate('h1', 'h2', 'web', ANNOUNCER);
    expect(await lab.lines('.sf-hosts/h2/web/output.log', 2)).toEqual(
      ['h1', 'h2'].map((host) => `${host} ${lab.path('.sf-hosts', host, 'web')}`),
    );
    expect([isAlive(before), isAlive(await lab.pid('h2', 'web'))]).toEqual([false, true]);
  });

  test('leaves a stopped VM stopped', async () => {
    const lab = await openLab();
    await lab.create('h1', 'web', SLEEPER);
    await kill(await lab.pid('h1', 'web'));
    await lab.migrate('h1', 'h2', 'web', SLEEPER);
    expect((await lab.vm('h2', 'web')).running).toBe(false);
  });

  test('stops nothing when the name is taken on the other host', async () => {
    const lab = await openLab();
    await Promise.all([lab.create('h1', 'web', SLEEPER), lab.create('h2', 'web')]);
    const pid = await lab.pid('h1', 'web');
    await expect(lab.migrate('h1', 'h2', 'web', SLEEPER)).rejects.toThrow('already has a VM');
    expect(await lab.pid('h1', 'web')).toBe(pid);
  });

  test('starts the process again where it was, if the folder cannot be moved', async () => {
    const lab = await openLab();
    await lab.create('h1', 'web', SLEEPER);
    mkdirSync(lab.path('.sf-hosts/h2'));
    writeFileSync(lab.path('.sf-hosts/h2/web'), 'in the way');
    await expect(lab.migrate('h1', 'h2', 'web', SLEEPER)).rejects.toThrow(/^cannot put a VM in [^;]*$/);
    expect(isAlive(await lab.pid('h1', 'web'))).toBe(true);
  });

  test('by hand shows the same process on the other host', async () => {
    const lab = await openLab();
    await Promise.all([lab.create('h1', 'web', SLEEPER), lab.create('h2', 'db')]);
    const pid = await lab.pid('h1', 'web');
    renameSync(lab.path('.sf-hosts/h1/web'), lab.path('.sf-hosts/h2/web'));
    expect([await lab.vm('h1', 'web'), await lab.pid('h2', 'web')]).toEqual([undefined, pid]);
    await lab.delete('h2', 'web');
    expect(isAlive(pid)).toBe(false);
  });
});

describe('a program that does not start', () => {
  test.each([
    [{ command: ['no-such-program'] }, 'cannot start `no-such-program`: no such program is on the PATH'],
    [{ command: ['sleep 600'] }, 'make each argument its own item'],
    [{ command: ['./notes.txt'] }, 'permission denied'],
    [{ command: ['./'] }, 'it is not a file'],
    [{ ...SLEEPER, cwd: 'missing' }, 'as `cwd`: no such file or directory'],
    [{ ...SLEEPER, cwd: 'notes.txt' }, 'as `cwd`: not a directory'],
  ])('%j makes no VM and stops none', async (settings, message) => {
    const lab = await openLab();
    writeFileSync(lab.path('notes.txt'), '');
    await lab.create('h1', 'web', SLEEPER);
    const before = await lab.observe('h1');
    await expect(lab.create('h1', 'db', settings)).rejects.toThrow(message);
    await expect(lab.update('h1', 'web', settings, { mark: 'new' })).rejects.toThrow(message);
    await expect(lab.migrate('h1', 'h2', 'web', settings)).rejects.toThrow(message);
    expect(await lab.observe('h1')).toEqual(before);
  });

  test('because its interpreter is missing leaves a stopped VM', async () => {
    const lab = await openLab();
    writeFileSync(lab.path('run'), '#!/no/such/interpreter\n', { mode: 0o755 });
    await expect(lab.create('h1', 'web', { command: ['./run'] })).rejects.toThrow('cannot start `./run`: no such file');
    expect((await lab.vm('h1', 'web')).running).toBe(false);
  });

  test("because it exits at once is reported with this attempt's output, and can be mended", async () => {
    const lab = await openLab();
    await expect(lab.create('h1', 'web', shell('echo port taken >&2; exit 3'))).rejects.toThrow(
      /^`sh` exited at once with code 3\n.*output\.log ends:\n {2}port taken$/,
    );
    expect(await lab.vm('h1', 'web')).toMatchObject({ running: false, mark: 'mark' });
    await expect(lab.update('h1', 'web', shell('kill -9 $$'))).rejects.toThrow('by SIGKILL; it printed nothing');
    await lab.update('h1', 'web', SLEEPER);
    expect((await lab.vm('h1', 'web')).running).toBe(true);
  });

  test('because it goes into the background leaves no process', async () => {
    const lab = await openLab();
    await expect(lab.create('h1', 'web', shell('sleep 600 & echo $! > child'))).rejects.toThrow('in the foreground');
    expect(isAlive((await lab.lines('child'))[0])).toBe(false);
  });

  test('because this is Windows is refused, while records still work', async () => {
    const lab = await openLab();
    const { platform } = process;
    onTestFinished(() => void Object.defineProperty(process, 'platform', { value: platform }));
    Object.defineProperty(process, 'platform', { value: 'win32' });
    await expect(lab.create('h1', 'web', SLEEPER)).rejects.toThrow('cannot run a `command` on Windows');
    await lab.create('h1', 'db');
    expect(Object.keys((await lab.observe('h1', true)).vms)).toEqual(['db']);
  });
});

test('metrics cover the whole group, and come only when they are asked for', async () => {
  const lab = await openLab();
  const hog = 'const held = Buffer.alloc(100 * 2 ** 20, 1); while (held[0]);';
  await lab.create('h1', 'busy', { command: ['sh', '-c', '"$0" -e "$1" & wait', process.execPath, hog] });
  await lab.create('h1', 'idle', SLEEPER);
  expect((await lab.vm('h1', 'busy')).metrics).toBeUndefined();
  await eventually(async () => {
    const { vms, metrics } = await lab.observe('h1', true);
    expect(vms.busy.metrics.cpu).toBeGreaterThan(0);
    expect(vms.busy.metrics.memory).toBeGreaterThan(100);
    expect(vms.idle.metrics.cpu).toBe(0);
    expect(vms.idle.metrics.memory).toBeLessThan(50);
    expect(metrics.memory).toBeCloseTo(vms.busy.metrics.memory + vms.idle.metrics.memory);
  });
});
