import { existsSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { openDaemonScreen } from '../../../src/ui/daemon/index.js';
import { ESC, pipe, terminal } from '../fake-terminal.js';
import { scriptFile } from './script.js';
import { status } from './statuses.js';

const { message, ...fields } = { ...status().decisions[0], time: undefined };
const DECISION = { level: 'info', event: 'decision', message, fields };
const HOSTILE = `a\nb${ESC}[2J\u009B\u202E %s`;
const ISO = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/;

async function logged(entry, { json = false, live = true, streams = pipe() } = {}) {
  const screen = await openDaemonScreen(streams, { json, live });
  screen.show(status());
  screen.log(entry);
  await screen.close();
  return streams.stdout.text;
}

test('JSON has a line for each entry and nothing else, even in a terminal', async () => {
  const text = await logged(DECISION, { json: true, streams: terminal() });
  expect(text).toMatch(/^.*\n$/);
  expect(JSON.parse(text)).toEqual({
    ...fields,
    level: 'info',
    time: expect.stringMatching(ISO),
    event: 'decision',
    msg: message,
  });
});

test.each([
  ['a pipe', () => ({ streams: pipe() })],
  ['a single round in a terminal', () => ({ streams: terminal(), live: false })],
  ['a dumb terminal', () => ({ streams: terminal({ env: { TERM: 'dumb' } }) })],
])('%s gets plain lines', async (_, options) => {
  expect((await logged(DECISION, options())).replace(ISO, 'TIME')).toBe(
    'TIME info  grow set db:cpu to 8. event=decision topic=policy subject=grow outcome=applied seen={"load:value":93}' +
      ' changes=[{"attribute":"db:cpu","from":4,"to":8}] steps=["migrate web1 from h2 to h1","resize db on h2"]\n',
  );
});

test('no text forges a line or a field, or drives the terminal', async () => {
  const entry = {
    level: 'warn',
    event: 'x',
    message: HOSTILE,
    fields: { [HOSTILE]: 'x=1 y', level: 'fatal', msg: '' },
  };
  const shown = String.raw`a\nb\u001b[2J\u009b\u202e %s`;
  expect((await logged(entry)).replace(ISO, '')).toBe(
    ` warn  ${shown} event=x "${shown}"="x=1 y" level_=fatal msg_=""\n`,
  );
  const json = await logged(entry, { json: true });
  expect(json).toMatch(/^[ -~]*\n$/);
  expect(JSON.parse(json)).toMatchObject({ level: 'warn', msg: HOSTILE, [HOSTILE]: 'x=1 y', level_: 'fatal' });
});

test.each([true, false])('fields that are no JSON do not throw (json: %s)', async (json) => {
  const loop = { self: {} };
  loop.self = loop;
  const entry = { level: 'error', event: 'x', message: 'm', fields: { loop, big: 12n, cause: new Error('broken') } };
  expect(await logged(entry, { json })).toMatch(/loop.*big\W+12.*cause\W+broken/);
});

const flood = (json) =>
  scriptFile(`const screen = await openDaemonScreen(process, { json: ${json}, live: true });
    for (let at = 0; at < 300; at++) screen.log({ level: 'info', event: 'x', message: 'y'.repeat(20_000), fields: { at } });
    process.exit(0);`);

test.each([true, false])('a sudden exit loses no line (json: %s)', async (json) => {
  const { stdout } = await execa(process.execPath, [flood(json)], { lines: true });
  expect(stdout).toHaveLength(300);
  expect(stdout.at(-1)).toMatch(/at\W+299/);
});

test('a reader that has gone does not end the process', async () => {
  const child = execa(process.execPath, [flood(true)], { buffer: { stdout: false } });
  child.stdout.destroy();
  expect(await child).toMatchObject({ exitCode: 0, stderr: '' });
});

test.runIf(existsSync('/dev/full'))('a full disk is reported once', async () => {
  const { stderr } = await execa('sh', ['-c', '"$0" "$1" >/dev/full', process.execPath, flood(true)]);
  expect(stderr).toBe('warning: cannot write the log, so lines are being lost: no space left on device');
});
