// A disk that is really full. Only root can mount one; file-recovery.test.ts has a stand-in that anybody can run.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { actedAt, decision, entry, NOW, placementIn, run, scratch, stateOf } from './scratch.js';

const NO_ROOM = {
  name: 'Failure',
  problems: [{ message: expect.stringContaining('no space left'), hint: expect.stringContaining('free some space') }],
};

function smallDisk(skip) {
  const folder = mkdtempSync(join(tmpdir(), 'sf-disk-'));
  onTestFinished(() => rmdirSync(folder));
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=512k', 'tmpfs', folder]).status !== 0) skip();
  onTestFinished(() => void execFileSync('umount', [folder]));
  const ballast = join(folder, 'ballast');
  return {
    ...scratch(folder),
    fill: () => expect(() => writeFileSync(ballast, Buffer.alloc(1e6))).toThrow('ENOSPC'),
    free: () => rmSync(ballast),
  };
}

test('each write to a full disk fails with advice and loses nothing, and the next with room works', async ({
  skip,
}) => {
  const { store, lock, file, fill, free } = smallDisk(skip);
  const locked = await lock();
  await Promise.all([locked.save(stateOf({ db: 'h1' })), locked.record(entry('done', 'web')), locked.note(run('r1'))]);
  const [before, files] = [await store.read(), readdirSync(file('.'))];

  fill();
  await expect(locked.record(entry('done', 'x'.repeat(1e5)))).rejects.toMatchObject(NO_ROOM);
  await expect(locked.record(entry('done', 'short'))).rejects.toMatchObject(NO_ROOM);
  await expect(locked.save(stateOf({}))).rejects.toMatchObject(NO_ROOM);
  await expect(locked.note(run('r2'))).rejects.toMatchObject(NO_ROOM);
  await locked.release();
  expect([await store.read(), await store.history(), readdirSync(file('.'))]).toEqual([before, [run('r1')], files]);

  free();
  await (await lock()).record(entry('done', 'later'));
  expect(placementIn(await store.read())).toEqual({ db: 'h1', web: 'h1', later: 'h1' });
});

test('a first run on a full disk leaves no lock, and no folder that git would see', async ({ skip }) => {
  const { store, lock, location, fill, free } = smallDisk(skip);
  fill();
  await expect(store.lock(NOW)).rejects.toMatchObject(NO_ROOM);
  expect(readdirSync(join(location, '..'))).toEqual(['ballast']);
  free();
  await expect(lock()).resolves.toBeDefined();
});

test('a leader on a full disk keeps the lead and what it had stored', async ({ skip }) => {
  const { store, lead, fill, free } = smallDisk(skip);
  const leadership = await lead();
  await Promise.all([leadership.remember(actedAt(1)), leadership.decide([decision('first')])]);
  fill();
  await expect(leadership.remember(actedAt(2))).rejects.toMatchObject(NO_ROOM);
  const large = decision('large', { steps: Array(100).fill('x'.repeat(200)) });
  await expect(leadership.decide([large])).rejects.toMatchObject(NO_ROOM);
  free();
  await leadership.decide([decision('later')]);
  expect(await store.memory()).toEqual(actedAt(1));
  expect(await store.decisions(expect.unreachable)).toEqual([decision('first'), decision('later')]);
});
