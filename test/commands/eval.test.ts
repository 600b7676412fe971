import { once } from 'node:events';
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, project, ROOT } from '../support/project.js';

const LIBRARY = '#include "/org/smartfrog/components.sf"';

test('prints an error as its golden file has it, and no result', async () => {
  const [cwd, name] = [join(ROOT, 'test/language/errors'), 'through-includes-prototypes-and-links'];
  const result = await project().run(['eval', `${name}.sf`, '--json'], { cwd, stripFinalNewline: false });
  expect(result).toMatchObject({ exitCode: 1, stdout: '', stderr: readFileSync(join(cwd, `${name}.txt`), 'utf8') });
});

test('without a terminal, userinput takes its default or fails, whatever is piped in', async () => {
  const asking = (body) => `${LIBRARY} sfConfig extends { zone extends userinput { prompt "Zone?"; ${body} } }`;
  const { run } = project({ 'default.sf': asking('default "eu";'), 'none.sf': asking('') });
  const piped = (file) => run(['eval', file, '--json'], { stdin: 'pipe', input: 'us\n' });
  expect(await piped('default.sf')).toMatchObject({ exitCode: 0, stdout: '{\n  "zone": "eu"\n}', stderr: '' });
  expect(await piped('none.sf')).toMatchObject({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringMatching(/^none\.sf:1:\d+: error: .*no answer from a terminal/),
  });
});

test.runIf(process.platform === 'linux')('at a terminal, userinput waits for its answer', async () => {
  const { folder } = project({
    'ask.sf': `${LIBRARY} sfConfig extends { zone extends userinput { prompt "Zone?"; } }`,
  });
  const env = { NODE: process.execPath, CLI, SHELL: '/bin/sh' };
  const terminal = execa('script', ['-qec', '"$NODE" "$CLI" eval ask.sf', '/dev/null'], { cwd: folder, env });
  await once(terminal.stdout, 'data');
  terminal.stdin.write('eu\n');
  expect((await terminal).stdout).toMatch(/^Zone\? eu[^]*zone "eu";/);
});

test.runIf(existsSync('/dev/full'))('says so when the disk is full', async () => {
  const { run } = project({ 'a.sf': 'sfConfig extends { a 1; }' });
  const stdout = openSync('/dev/full', 'w');
  onTestFinished(() => closeSync(stdout));
  expect(await run(['eval', 'a.sf'], { stdout })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/^error: cannot write the output: .*no space.*\n {2}hint: .*$/),
  });
});

test('fetches nothing, starts nothing and writes nothing', async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end('origin "server";'));
  server.on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const { port } = server.address();

  const files = {
    'main.sf': `${LIBRARY}
      sfConfig extends Prim {
        #codebase "http://127.0.0.1:${port}/" #include "part.sf"
        sfClass "com.example.Shell";
        command "touch started";
        peer LAZY HOST "127.0.0.1:${port}":name;
      }`,
    'part.sf': 'origin "disk";',
  };
  const { run, folder, path } = project(files);
  // Node then refuses to write files and to start processes or threads.
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const env = { NODE_OPTIONS: `${permission} --allow-fs-read=* --no-warnings` };
  const { exitCode, stdout, stderr } = await run(['eval', 'main.sf', '--json'], { env });

  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: '' });
  expect(JSON.parse(stdout)).toEqual({
    origin: 'disk',
    sfClass: 'com.example.Shell',
    command: 'touch started',
    peer: { $lazy: `LAZY HOST "127.0.0.1:${port}":name` },
  });
  expect(connections).toBe(0);
  expect(Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(path(name), 'utf8')]))).toEqual(
    files,
  );
});
