import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { psTable } from '../../../providers/local/processes/ps.js';
import { processTable } from '../../../providers/local/processes/table.js';
import { bystander, eventually, isAlive, kill, openLab, shell, SLEEPER } from './lab.js';

async function labWithDeadVm() {
  const lab = await openLab();
  await lab.create('h1', 'web', SLEEPER);
  await kill(await lab.pid('h1', 'web'));
  return lab;
}

describe.each([
  ['delete', (lab) => lab.delete('h1', 'web')],
  ['update', (lab) => lab.update('h1', 'web', SLEEPER)],
  ['migrate', (lab) => lab.migrate('h1', 'h2', 'web', SLEEPER)],
])('%s spares', (_, step) => {
  async function expectSpared(lab, pid) {
    expect((await lab.vm('h1', 'web')).running).toBe(false);
    await step(lab);
    expect(isAlive(pid)).toBe(true);
  }

  test('a process that has been given the same pid', async () => {
    const lab = await labWithDeadVm();
    const pid = bystander();
    const { start } = await processTable().find(pid);
    lab.editRecord('h1', 'web', ({ run }) => (run.leader = { pid, start: start - 1 }));
    await expectSpared(lab, pid);
  });

  test('a process with the same pid and start time after a reboot', async () => {
    const lab = await labWithDeadVm();
    const pid = bystander();
    const { start } = await processTable().find(pid);
    lab.editRecord('h1', 'web', ({ run }) => Object.assign(run, { boot: 'earlier', leader: { pid, start } }));
    await expectSpared(lab, pid);
  });

  test('a group without a leader that has been given the same id', async () => {
    const lab = await labWithDeadVm();
    const group = bystander('sleep 600 & echo $! > member; wait', { cwd: lab.directory });
    const [member] = await lab.lines('member');
    await kill(group);
    lab.editRecord('h1', 'web', ({ run }) => (run.leader.pid = group));
    await expectSpared(lab, member);
  });
});

test('a zombie is not running', async () => {
  const lab = await labWithDeadVm();
  // `sleep` never reaps the child that it inherits from the shell.
  bystander('sleep 600 & echo $! > child; exec sleep 600', { cwd: lab.directory });
  const pid = Number((await lab.lines('child'))[0]);
  const { start } = await processTable().find(pid);
  lab.editRecord('h1', 'web', ({ run }) => (run.leader = { pid, start }));
  expect((await lab.vm('h1', 'web')).running).toBe(true);
  await kill(pid);
  expect((await lab.vm('h1', 'web')).running).toBe(false);
});

describe('when sf ends', () => {
  /** Resolves once that process has ended and its pipes have closed. */
  function createInAnotherProcess(lab, settings) {
    const script = `
      import { local } from '${new URL('../../../dist/providers/local/index.js', import.meta.url)}';
      const provider = await local.open({ fleet: 'shop', directory: process.cwd(), environment: process.env, settings: {} });
      await provider.create({ ...JSON.parse(process.argv[1]), signal: new AbortController().signal, progress() {} });`;
    const args = ['--input-type=module', '-e', script, JSON.stringify(lab.request('h1', 'web', settings))];
    return promisify(execFile)(process.execPath, args, { cwd: lab.directory });
  }

  test('the process lives on, and holds none of its pipes', async () => {
    const lab = await openLab();
    await createInAnotherProcess(lab, SLEEPER);
    expect(isAlive(await lab.pid('h1', 'web'))).toBe(true);
  });

  test('by SIGKILL before the pid is stored, the process is neither doubled nor orphaned', async () => {
    const lab = await openLab();
    const settings = shell('[ -e starts ] || kill -9 $PPID; echo $$ >> starts; sleep 600 & wait');
    await expect(createInAnotherProcess(lab, settings)).rejects.toMatchObject({ signal: 'SIGKILL' });
    // On a busy machine, sf may have won the race.
    lab.editRecord('h1', 'web', ({ run }) => delete run.leader);
    const [pid] = await lab.lines('starts');

    await lab.update('h1', 'web', settings);
    expect([await lab.pid('h1', 'web'), await lab.lines('starts')]).toEqual([Number(pid), [pid]]);
    await lab.delete('h1', 'web');
    expect(isAlive(pid)).toBe(false);
  });

  test('before the process is started, the VM is stopped and the next update starts it', async () => {
    const lab = await labWithDeadVm();
    lab.editRecord('h1', 'web', ({ run }) => delete run.leader);
    expect((await lab.vm('h1', 'web')).running).toBe(false);
    await lab.update('h1', 'web', SLEEPER);
    expect((await lab.vm('h1', 'web')).running).toBe(true);
  });
});

test('the table that is read from ps finds a process, its group and its environment', async () => {
  const env = { ...process.env, SF_RUN_ID: 'wanted' };
  const [pid, other] = [bystander(undefined, { env }), bystander()];
  const found = await psTable.find(pid);
  expect(found).toMatchObject({ pid, group: pid, alive: true });
  expect(found.start).toBeGreaterThan(Date.UTC(2020));
  await eventually(async () => {
    const candidates = (await psTable.list()).filter((info) => [pid, other].includes(info.pid));
    const carriers = await psTable.withVariable(candidates, 'SF_RUN_ID=wanted');
    expect(carriers.map((info) => [info.pid, info.memory() > 0])).toEqual([[pid, true]]);
  });
});
