import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { exec } from '../../../providers/exec/index.js';
import { folderWith } from '../../support/folders.js';
import { isAlive } from '../../support/project.js';

const HOST = { name: 'h1', settings: { uri: 'a b' } };
const VM = { name: 'db; $(x)', cpu: 1, memory: 512, resources: {}, settings: { image: 'é' }, mark: '{"m"}' };

async function opened(command, files = {}) {
  const directory = folderWith(files);
  const environment = { PATH: process.env.PATH, GIVEN: 'yes' };
  const provider = await exec.open({ fleet: 'shop', directory, environment, settings: { command } });
  const request = { host: HOST, vm: VM, signal: new AbortController().signal, runsAs: async () => {} };
  const path = (name) => join(directory, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  const pidIn = (name) => vi.waitUntil(() => existsSync(path(name)) && Number(read(name)), { timeout: 30_000 });
  return { path, read, pidIn, call: (op, more = {}) => provider[op]({ ...request, ...more }) };
}
const shell = (script) => opened(['sh', '-c', script]);
const failureOf = async (script, op = 'create') => (await shell(script)).call(op).catch((thrown) => thrown);
const ended = (pid) => vi.waitUntil(() => !isAlive(pid), { timeout: 30_000 });

describe('a request', () => {
  const to = { name: 'h2', settings: {} };
  test.each([
    ['observe', { only: ['db'], metrics: true }, {}],
    ['create', {}, { vm: VM }],
    ['resize', {}, { vm: VM }],
    ['resize', { disruption: 'restart' }, { vm: VM, disruption: 'restart' }],
    ['update', { adopt: false, changed: ['image'] }, { vm: VM, changed: ['image'] }],
    ['update', { adopt: true, changed: [] }, { vm: VM, adopt: true, changed: [] }],
    ['migrate', { to }, { vm: VM, to }],
    ['delete', {}, { vm: VM }],
    ['delete', { leftover: true }, { vm: VM, leftover: true }],
  ])('to %s with %j has exactly its keys', async (op, more, keys) => {
    const { call, read } = await shell(`cat > request; echo '{"vms":{}}'`);
    await call(op, more);
    expect(JSON.parse(read('request'))).toEqual({ version: 1, op, fleet: 'shop', host: HOST, ...keys });
  });

  test('goes to a program with its arguments as written and only the given environment', async () => {
    const { call, read } = await opened(['sh', '-c', 'echo "$0|$1|$GIVEN|$HOME" > seen', '$HOME *', 7]);
    await call('create');
    expect(read('seen')).toBe('$HOME *|7|yes|\n');
  });

  test('is sent only once the process, which leads its own group, is on record', async () => {
    const { call, path, pidIn } = await shell('echo $$ > pid; read -r line; touch acted');
    const seen = {};
    const runsAs = async (pid) => {
      seen.isProgram = pid === (await pidIn('pid'));
      seen.leads = process.kill(-pid, 0);
      await sleep(100);
      seen.acted = existsSync(path('acted'));
    };
    await call('create', { runsAs });
    expect(seen).toEqual({ isProgram: true, leads: true, acted: false });
    expect(existsSync(path('acted'))).toBe(true);
  });

  test('is never sent if the process cannot be recorded', async () => {
    const { call, path } = await shell('read -r line; touch acted');
    const refusal = Object.assign(new Error('the lock is lost'), { pid: 0 });
    const runsAs = (pid) => Promise.reject(Object.assign(refusal, { pid }));
    await expect(call('create', { runsAs })).rejects.toBe(refusal);
    expect([isAlive(refusal.pid), existsSync(path('acted'))]).toEqual([false, false]);
  });

  test('need not be read', async () => {
    const { call } = await shell('exec <&-');
    await expect(call('create', { vm: { ...VM, mark: 'x'.repeat(2 ** 21) } })).resolves.toBeUndefined();
  });
});

describe('a reply', () => {
  test('may have a byte order mark and CRLF, and is never partial', async () => {
    const { call } = await shell(String.raw`printf '\357\273\277{"vms":\r\n{},"partial":true}\r\n'`);
    expect(await call('observe')).toEqual({ vms: {} });
  });

  test('counts although a process that the program left behind holds the pipes', async () => {
    const { call, pidIn } = await shell(`sleep 600 & echo $! > pid; echo '{"vms":{}}'`);
    expect(await call('observe')).toEqual({ vms: {} });
    const pid = await pidIn('pid');
    onTestFinished(() => void process.kill(pid));
    expect(isAlive(pid)).toBe(true);
  });

  test.each([
    ['echo busy >&2; exit 75', /asked for a retry: busy$/, { retryable: true }],
    ['seq 100000 >&2; exit 3', /code 3: 99989\n[\d\n]*100000$/, {}],
    ['echo said on stdout; exit 1', /code 1: said on stdout$/, {}],
    ['kill -9 $$', /killed by SIGKILL$/, { unsure: true }],
    ['echo starting; echo {}', /logs on stderr; its output begins with: starting$/, { unsure: true }],
    ['echo {}; echo done', /after the object it printed: done$/, { unsure: true }],
    ['echo []', /one JSON object/, { unsure: true }],
    [`echo '{"a":'`, /not valid JSON/, { unsure: true }],
    [String.raw`printf '\377\376{\0}\0'`, /not UTF-8/, { unsure: true }],
    ['yes', /more than 64 MiB/, { unsure: true }],
  ])('of `%s` is a failure', async (script, message, flags) => {
    const failure = await failureOf(script);
    expect(failure.message).toMatch(message);
    expect({ ...failure }).toEqual(flags);
  });

  test('to observe must not be empty', async () => {
    expect((await failureOf('true', 'observe')).message).toContain('printed nothing');
  });
});

test('an abort ends the whole group, by force if need be', async () => {
  const { call, pidIn, path } = await shell(
    `trap 'touch told' TERM; (trap '' TERM; exec sh -c 'echo $$ > pid; exec sleep 600') & wait`,
  );
  const controller = new AbortController();
  const calling = call('create', { signal: controller.signal });
  const stubborn = await pidIn('pid');
  controller.abort();
  await expect(calling).rejects.toMatchObject({ unsure: true });
  expect(existsSync(path('told'))).toBe(true);
  await ended(stubborn);
});

test.each([
  ['./absent', '', 0o755, 'no such file'],
  ['python3 p', '', 0o755, 'an item of its own'],
  ['p', '#!/bin/sh\n', 0o755, 'write `./p`'],
  ['./p', '#!/bin/sh\n', 0o644, 'chmod +x'],
  ['./p', '#!/no/such/shell\n', 0o755, '`#!/no/such/shell`, does not exist'],
  ['./p', '#!/bin/sh\r\ntrue\r\n', 0o755, 'CRLF'],
  ['./p', '#!/usr/bin/env sh\r\ntrue\r\n', 0o755, 'CRLF'],
  ['./', '', 0o755, 'a folder'],
])('says why %j with %j cannot start', async (program, text, mode, cause) => {
  const { call, path } = await opened([program], { p: text });
  chmodSync(path('p'), mode);
  await expect(call('create')).rejects.toThrow(cause);
});

test.each([
  ['resize', true, [], undefined, 'restart'],
  ['resize', false, [], undefined, undefined],
  ['migrate', true, ['image'], undefined, undefined],
  ['update', true, [], undefined, undefined],
  ['update', true, ['constructor'], undefined, 'restart'],
  ['resize', true, [], { resize: 'none' }, undefined],
  ['migrate', true, [], { migrate: 'restart' }, 'restart'],
  ['update', true, ['tags'], { settings: { tags: 'none' } }, undefined],
  ['update', true, ['tags', 'port'], { settings: { tags: 'none' } }, 'restart'],
  ['update', false, ['image', 'port'], { update: 'none', settings: { image: 'replace' } }, 'replace'],
])('%s, running %s, of %j under %j disrupts by %s', (action, running, changed, disruption, expected) => {
  expect(exec.disruption({ action, running, changed, settings: {}, provider: { disruption } })).toBe(expected);
});
