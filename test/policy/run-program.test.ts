import { getEventListeners } from 'node:events';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { loadModel } from '../../src/model/index.js';
import { runProgram } from '../../src/policy/run-program.js';
import { Connections, Secrets } from '../../src/provider/index.js';
import { OPTIONS } from '../language/evaluate.js';
import { fleetText } from '../model/smartfrog/read.js';
import { folderWith } from '../support/folders.js';
import { contextOf, script } from './metrics/read.js';

const PATIENTLY = { timeout: 30_000 };

test('it runs in its folder with its variables, no shell and no input', async () => {
  const directory = folderWith({ here: 'here ' });
  const command = ['sh', '-c', 'cat here -; echo "$1" $A $SF_HOST', 'sh', '$(id); *'];
  const context = { ...contextOf(), variables: { SF_HOST: 'h1' } };
  expect(await runProgram(script('', { command, directory, env: { A: 'a' } }), context)).toEqual({
    stdout: 'here $(id); * a h1\n',
  });
  expect(getEventListeners(context.signal, 'abort')).toEqual([]);
});

test.each([
  [script('echo 5; printf "\\033[31mno\\033[0m\\r\\n route\\a\\n" >&2; exit 3'), /^`sh` exited with 3: no route$/],
  [script('echo refused; exit 1'), /^`sh` exited with 1: refused$/],
  [script('kill -9 $$'), /^`sh` was ended by SIGKILL$/],
  [script('seq 100000 >&2; exit 1'), /^.{1,300} 100000$/],
  [script('yes'), /printed more than 64 MiB/],
  [script('exec sleep 100', { timeoutMs: 20 }), /^`sh` did not finish within 20 ms$/],
  [script('', { command: ['no-such-program'] }), /cannot start `no-such-program`: it is not on the PATH/],
  [script('', { directory: '/no/such/folder' }), /does not exist/],
  [script('', { env: { A: { secret: { env: 'UNSET' } } } }), /`UNSET`, which is not set/],
  [script('', { env: { A: { secret: { file: 'no/such/file' } } } }), /cannot read .*no such file/],
])('failure %# is one short line', async (program, failure) => {
  expect(await runProgram(program, contextOf())).toEqual({ failure: expect.stringMatching(failure) });
});

test('the signal ends the whole group, even what ignores SIGTERM, and an exit with 0 is then no success', async () => {
  const directory = folderWith();
  const stop = new AbortController();
  const text = `trap 'exit 0' TERM; sh -c 'trap "" TERM; echo $$ >pid; exec sleep 100' >/dev/null 2>&1 & wait`;
  const result = runProgram(script(text, { directory }), contextOf('/', {}, stop.signal));
  const pid = () => readFileSync(join(directory, 'pid'), 'utf8');
  await vi.waitFor(() => expect(pid()).toMatch(/\n/), PATIENTLY);
  stop.abort();
  expect(await result).toEqual({ failure: '`sh` was ended, since sf is stopping' });
  const state = () => spawnSync('ps', ['-o', 'stat=', '-p', pid().trim()], { encoding: 'utf8' }).stdout;
  await vi.waitFor(() => expect(state()).toMatch(/^\s*(Z|$)/), PATIENTLY);
  expect(await runProgram(script('true'), contextOf('/', {}, stop.signal))).toEqual({
    failure: expect.stringContaining('was not started'),
  });
});

test('a secret file is read anew each time, and masked', async () => {
  const directory = folderWith({ key: 'first-key\n' });
  const context = contextOf(directory);
  const env = { KEY: { secret: { file: 'key' } } };
  expect(await runProgram(script('echo $KEY', { env }), context)).toEqual({ stdout: 'first-key\n' });
  writeFileSync(join(directory, 'key'), 'second-key');
  expect(await runProgram(script('echo $KEY', { env }), context)).toEqual({ stdout: 'second-key\n' });
  expect(await runProgram(script('echo bad $KEY >&2; false', { env }), context)).toEqual({
    failure: '`sh` exited with 1: bad (secret)',
  });
});

test('a pipe is refused as a secret, since it would block the daemon', async () => {
  const directory = folderWith();
  spawnSync('mkfifo', [join(directory, 'key')]);
  expect(await runProgram(script('true', { env: { KEY: { secret: { file: 'key' } } } }), contextOf(directory))).toEqual(
    {
      failure: expect.stringContaining('must be a regular file'),
    },
  );
});

test("providers, metrics and fences do not inherit one another's secrets", async () => {
  const secret = (name) => `extends Secret { env "${name}"; }`;
  const folder = folderWith({
    'fleet.sf': fleetText(`
      h extends Host { settings:key ${secret('HOST')} fence extends { command ["env"]; env extends { OWN ${secret('FENCE')} } } }
      a extends CommandMetric { command ["env"]; env:KEY ${secret('COMMAND')} }
      b extends PrometheusMetric { url "http://p"; query "up"; token ${secret('TOKEN')} }`),
  });
  const open = vi.fn(() => ({}));
  const { fleet, automation, definitions } = await loadModel(
    join(folder, 'fleet.sf'),
    OPTIONS,
    new Map([['local', { open }]]),
  );
  const { PATH } = process.env;
  const all = { PATH, HOST: 'host-key', FENCE: 'fence-key', COMMAND: 'c-key', TOKEN: 't-key', PGPASSWORD: 'pg-key' };
  const secrets = new Secrets(folder, all, fleet, automation);
  const connections = new Connections(fleet, folder, definitions, secrets, ['PGPASSWORD']);
  await connections.to('h');
  expect(open.mock.calls[0][0].environment).toEqual({ PATH });

  const context = { ...contextOf(), secrets, environment: connections.environment };
  const { stdout } = await runProgram(automation.fences.get('h'), context);
  expect(stdout.trim().split('\n').sort()).toEqual(['OWN=fence-key', `PATH=${PATH}`, `PWD=${folder}`]);
  expect(await runProgram(script('echo host-key; false'), context)).toEqual({
    failure: '`sh` exited with 1: (secret)',
  });
});
