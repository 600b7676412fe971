import { cpSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { CLI, project, ROOT } from '../support/project.js';

const MODEL = { hosts: { h: { cpu: 1, memory: '1GiB' } }, vms: { a: { cpu: 1, memory: '1GiB' } } };

/** A copy of the built package, beside a model. */
function installed() {
  const { path, write } = project({ 'fleet.yaml': MODEL });
  for (const part of ['bin', 'dist', 'package.json']) cpSync(join(ROOT, part), path('sf', part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), path('sf/node_modules'));
  const cache = join(
    'sf/dist',
    readdirSync(path('sf/dist')).find((name) => name.endsWith('.cache')),
  );
  const node = (...args) => execa(process.execPath, args, { cwd: path(), reject: false });
  return { path, write, cache, node };
}

test('V8 accepts the code cache that the build made', async () => {
  const { stdout } = await installed().node('-p', "require('./sf/bin/bundle.cjs').script.cachedDataRejected");
  expect(stdout).toBe('false');
});

test('the CLI plans the same with a code cache that is damaged or missing', async () => {
  const { path, write, cache, node } = installed();
  const plan = async () => JSON.parse((await node('sf/bin/run.js', 'plan', '--json')).stdout).placement;
  expect(await plan()).toEqual({ a: 'h' });
  write(cache, 'of another Node');
  expect(await plan()).toEqual({ a: 'h' });
  rmSync(path(cache));
  expect(await plan()).toEqual({ a: 'h' });
});

test('the CLI says so when it is not built', async () => {
  const { path, node } = installed();
  rmSync(path('sf/dist'), { recursive: true });
  expect(await node('sf/bin/run.js')).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('not built') });
});

test.runIf(process.platform === 'linux')("at a terminal, it finds Ink and the solver's thread", async () => {
  const { folder } = project({ 'fleet.yaml': MODEL });
  const env = { NODE: process.execPath, CLI, SHELL: '/bin/sh', TERM: 'xterm', CI: '0', CONTINUOUS_INTEGRATION: '0' };
  const { stdout } = await execa('script', ['-qec', '"$NODE" "$CLI" plan', '/dev/null'], { cwd: folder, env });
  expect(stdout).toContain('1 to create');
});
