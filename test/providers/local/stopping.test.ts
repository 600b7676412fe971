import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isAlive, kill, openLab, shell } from './lab.js';

const PATIENT = { stopTimeout: 600 };

test('a process gets SIGTERM and time to finish, even when it is suspended', async () => {
  const lab = await openLab();
  const script = 'trap "sleep 0.2; touch finished; exit" TERM; echo > ready; while :; do sleep 0.1; done';
  await lab.create('h1', 'web', shell(script, PATIENT));
  await lab.lines('ready');
  process.kill(await lab.pid('h1', 'web'), 'SIGSTOP');
  await lab.delete('h1', 'web');
  expect(existsSync(lab.path('finished'))).toBe(true);
});

test('a group that ignores SIGTERM is killed after the timeout that it was created with', async () => {
  const lab = await openLab();
  await lab.create('h1', 'web', shell('trap "" TERM; sleep 600 & echo $! > child; wait', { stopTimeout: 0.1 }));
  const pids = [await lab.pid('h1', 'web'), ...(await lab.lines('child'))];
  await lab.delete('h1', 'web');
  expect(pids.filter(isAlive)).toEqual([]);
});

test('a child that outlasts its leader and shows no sign of the VM is still killed', async () => {
  const lab = await openLab();
  const child = `env -i sh -c 'trap "" TERM; echo $$ > child; exec sleep 600' > /dev/null 2>&1`;
  await lab.create('h1', 'web', shell(`${child} & wait`, { stopTimeout: 0.3 }));
  const [pid] = await lab.lines('child');
  await lab.delete('h1', 'web');
  expect(isAlive(pid)).toBe(false);
});

test('a child in a group of its own is stopped too', async () => {
  const lab = await openLab();
  const script = `
    const { pid } = child_process.spawn('sleep', ['600'], { detached: true, stdio: 'ignore' });
    fs.writeFileSync('child', pid + '\\n');`;
  await lab.create('h1', 'web', { command: [process.execPath, '-e', script] });
  const [pid] = await lab.lines('child');
  await lab.delete('h1', 'web');
  expect(isAlive(pid)).toBe(false);
});

async function leaderless(child) {
  const lab = await openLab();
  const settings = shell(`${child} & echo $! >> children; wait`);
  await lab.create('h1', 'web', settings);
  const [orphan] = await lab.lines('children');
  await kill(await lab.pid('h1', 'web'));
  expect([isAlive(orphan), (await lab.vm('h1', 'web')).running]).toEqual([true, false]);
  return { lab, settings, orphan };
}

test.each(['delete', 'update'])('%s ends the children of a leader that has died', async (step) => {
  const { lab, settings, orphan } = await leaderless('sleep 600 > /dev/null');
  await lab[step]('h1', 'web', settings);
  expect(isAlive(orphan)).toBe(false);
});

test.runIf(process.platform === 'linux')('an orphan without its environment is known by its log', async () => {
  const { lab, orphan } = await leaderless('env -i sleep 600');
  await lab.delete('h1', 'web');
  expect(isAlive(orphan)).toBe(false);
});

test('a delete that is abandoned keeps the VM that is still running', async () => {
  const lab = await openLab();
  await lab.create('h1', 'web', shell('trap "" TERM; echo > ready; exec sleep 600', PATIENT));
  await lab.lines('ready');
  const abandon = new AbortController();
  const request = { ...lab.request('h1', 'web'), signal: abandon.signal, progress: () => abandon.abort() };
  await expect(lab.provider.delete(request)).rejects.toThrow('aborted');
  expect((await lab.vm('h1', 'web')).running).toBe(true);
});
