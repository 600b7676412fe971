import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { project } from '../support/project.js';

const COMMANDS = ['init', 'validate', 'eval', 'plan', 'apply', 'status', 'destroy'];
const model = { hosts: { h: { count: 2, cpu: 4, memory: '8GiB' } }, vms: { app: { cpu: 1, memory: '1GiB' } } };

describe('help', () => {
  test('lists every command', async () => {
    const text = await project().ok('--help');
    for (const command of COMMANDS) expect(text).toMatch(new RegExp(`^  ${command} +\\w`, 'm'));
  });

  test.each(COMMANDS)('of %s has examples', async (command) => {
    expect(await project().ok(command, '--help')).toMatch(new RegExp(`EXAMPLES[^]*sf ${command}`));
  });
});

test.each([
  [['plna'], 'did you mean `plan`?'],
  [['--json'], 'a command must come before'],
  [['plan', '--jsno'], 'did you mean `--json`?'],
  [['plan', '--time-limit', 'soon'], '`soon` is not a duration'],
  [['plan', '--drain'], '--drain'],
  [['plan', '--drain', 'h7'], 'did you mean `h0`?'],
  [['plan', '--drain', 'h0,h1'], 'repeat `--drain`'],
  [['plan', 'fleet.yaml', 'more.yaml'], 'more.yaml'],
  [['plan', 'fleet.yml'], 'fleet.yaml'],
  [['plan', '--from', 'gone.json'], 'cannot read gone.json'],
  [['plan', '-D', 'stage'], 'NAME=VALUE'],
  [['apply', '-y', '--parallel', '0'], '--parallel'],
  [['apply'], '--auto-approve'],
  [['destroy'], '--auto-approve'],
  [['eval'], 'FILE is missing'],
  [['eval', 'fleet.yaml'], 'sf validate'],
  [['init', '--template', 'yamel'], 'did you mean `yaml`?'],
])('sf %j fails with advice, and changes nothing', async (args, advice) => {
  const { sf, folder } = project({ 'fleet.yaml': model });
  const { exitCode, stdout, stderr } = await sf(...args);
  expect({ exitCode, stdout }).toEqual({ exitCode: 1, stdout: '' });
  expect(stderr).toContain(advice);
  expect(stderr).not.toMatch(/^\s+at |fault in sf/m);
  expect(readdirSync(folder)).toEqual(['fleet.yaml']);
});

describe('init', () => {
  test.each(['yaml', 'sf'])('writes a %s starter that applies', async (template) => {
    const { ok, json } = project();
    await ok('init', 'new/fleet', '--template', template);
    expect(await json('validate', 'new/fleet')).toMatchObject({ status: 'valid', problems: [] });
    expect((await json('apply', 'new/fleet', '-y')).result).toMatchObject({ complete: true, done: ['s1', 's2', 's3'] });
  });

  test('neither overwrites nor hides a model', async () => {
    const { sf, folder, path } = project({ 'fleet.yaml': 'mine' });
    for (const template of ['yaml', 'sf']) expect((await sf('init', '--template', template)).exitCode).toBe(1);
    expect(readdirSync(folder)).toEqual(['fleet.yaml']);
    expect(readFileSync(path('fleet.yaml'), 'utf8')).toBe('mine');
  });
});

test('validate reports every problem at its line, as text and as JSON', async () => {
  const { sf } = project({
    'fleet.yaml': `hosts:
  alpha: { cpu: 4, memory: 8GiB }
vms:
  db: { cpu: 1, memory: 1GiB, host: alhpa, protetc: true }
  web: { cpu: 1, memory: 1GiB, settings: { comand: [x] } }
`,
  });
  const { exitCode, stdout, stderr } = await sf('validate', '--json');
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout).problems.map(({ line, column, hint }) => [line, column, hint])).toEqual([
    [4, 37, 'did you mean `alpha`?'],
    [4, 44, 'did you mean `protect`?'],
    [5, 44, 'did you mean `command`?'],
  ]);
  expect(stderr).toMatch(/^fleet\.yaml:4:37: error: .*\n.*host: alhpa.*\n.*\^{5}$/m);
});

test('eval takes include roots and properties, and prints text that evaluates to the same', async () => {
  const { ok, json, write } = project({
    'lib/base.sf': 'Base extends { port (8000 + 80); stage TBD; }',
    'app.sf': '#include "/base.sf"\nsfConfig extends Base { stage PROPERTY stage; }',
  });
  const args = ['eval', '-I', 'lib', '-D', 'stage=a=b', 'app.sf'];
  expect(await json(...args)).toEqual({ port: 8080, stage: 'a=b' });
  write('again.sf', await ok(...args));
  expect(await json('eval', 'again.sf')).toEqual({ port: 8080, stage: 'a=b' });
});

describe('plan', () => {
  test.each([['--json'], ['--format', 'json'], ['--format=json']])(
    '%s prints a document even when it fails',
    async (...flags) => {
      expect(JSON.parse((await project().sf('plan', ...flags)).stdout)).toMatchObject({ status: 'error' });
    },
  );

  test('changes nothing, and exits with 2 only when asked to and there are steps', async () => {
    const { sf, ok, folder } = project({ 'fleet.yaml': model });
    expect((await sf('plan')).exitCode).toBe(0);
    expect((await sf('plan', '--detailed-exitcode')).exitCode).toBe(2);
    expect(readdirSync(folder)).toEqual(['fleet.yaml']);
    await ok('apply', '-y');
    expect((await sf('plan', '--detailed-exitcode')).exitCode).toBe(0);
  });

  test('gives the same from a snapshot as from the hosts, and then reads no state', async () => {
    const { ok, json, write } = project({ 'fleet.yaml': model });
    await ok('apply', '-y');
    write('now.json', await ok('status', '--json'));
    const live = await json('plan', '--drain', 'h0');
    expect(live.steps).toHaveLength(1);
    write('.sf/default/state.json', 'damaged');
    expect(await json('plan', '--drain', 'h0', '--from', 'now.json')).toEqual(live);
  });

  test('into a pipe, loads neither React nor the exact solver, and prints no escape code', async () => {
    const hooks = `export function resolve(name, context, next) {
      if (/^(react|ink)/.test(name)) throw new Error('loaded ' + name);
      return next(name, context);
    }`;
    const watch = `import { createRequire, register } from 'node:module';
      register('./hooks.mjs', import.meta.url);
      process.on('exit', () => console.error(Object.keys(createRequire(import.meta.url).cache).join('\\n')));`;
    const { run } = project({ 'fleet.yaml': model, 'hooks.mjs': hooks, 'watch.mjs': watch });
    const { exitCode, stdout, stderr } = await run(['plan'], { env: { NODE_OPTIONS: '--import ./watch.mjs' } });
    expect(exitCode).toBe(0);
    expect(stdout).toContain('+ create  app  h0  1 cpu, 1 GiB');
    expect(stdout).not.toContain('\u001b');
    expect(stderr).toContain('bundle.cjs');
    expect(stderr).not.toMatch(/node_modules.(highs|react)/);
  });
});
