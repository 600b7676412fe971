import { cpSync, renameSync, rmSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isAlive, openLab, shell, SLEEPER } from './lab.js';
import { folderWith } from '../../support/folders.js';

async function copied(settings = SLEEPER) {
  const original = await openLab();
  await original.create('h1', 'web', settings);
  const pid = await original.pid('h1', 'web');
  // The original may be gone by then, and unable to stop it.
  onTestFinished(() => void (isAlive(pid) && process.kill(pid, 'SIGKILL')));
  const copy = await openLab();
  cpSync(original.directory, copy.directory, { recursive: true });
  return { original, copy, pid };
}

async function renamed(lab) {
  const directory = folderWith();
  renameSync(lab.directory, directory);
  return openLab({ directory });
}

describe.each([
  ['delete', (lab) => lab.delete('h1', 'web')],
  ['update', (lab) => lab.update('h1', 'web', SLEEPER)],
  ['migrate', (lab) => lab.migrate('h1', 'h2', 'web', SLEEPER)],
])('%s in a copy spares the original', (_, step) => {
  const withoutLog = (lab) => (rmSync(lab.path('.sf-hosts/h1/web/output.log')), lab);
  test.each([
    ['as it is', (lab) => lab],
    ['that has been renamed', renamed],
    ['that has been renamed and has lost its log', (lab) => renamed(withoutLog(lab))],
  ])('%s', async (_, change) => {
    const { original, copy, pid } = await copied();
    const owner = await change(original);
    expect(await copy.vm('h1', 'web')).toMatchObject({ running: false });
    await step(copy);
    expect(await owner.pid('h1', 'web')).toBe(pid);
  });
});

test('a copy that takes the place of a renamed original does not take its process', async () => {
  const { original, copy, pid } = await copied(shell('exec sleep 600 > /dev/null 2>&1'));
  const owner = await renamed(original);
  renameSync(copy.directory, original.directory);
  await original.delete('h1', 'web');
  expect(await owner.pid('h1', 'web')).toBe(pid);
  await owner.delete('h1', 'web');
  expect(isAlive(pid)).toBe(false);
});

test.runIf(process.platform === 'linux').each([
  ['elsewhere', false],
  ['at the same path', true],
])('a copy %s takes over once the original is deleted', async (_, putBack) => {
  const { original, copy, pid } = await copied();
  rmSync(original.directory, { recursive: true });
  if (putBack) renameSync(copy.directory, original.directory);
  const heir = putBack ? original : copy;
  expect(await heir.pid('h1', 'web')).toBe(pid);
  await heir.delete('h1', 'web');
  expect(isAlive(pid)).toBe(false);
});
