import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSnapshot, snapshotToJson } from '../../src/model/index.js';
import { failureOf, fleetOf } from './documents.js';
import { folderWith } from '../support/folders.js';

const FLEET = fleetOf('hosts: { h1: {} }\nvms: { db: { cpu: 4, memory: 16GiB, resources: { gpu: 1 } } }');
const load = (json) => loadSnapshot(join(folderWith({ 'now.json': JSON.stringify(json) }), 'now.json'), FLEET).snapshot;

test('every field survives printing and reading', () => {
  const size = { cpu: 0.25, memory: 100.5, resources: { constructor: 1 } };
  const metrics = { cpu: 1e-7, memory: 0.3 };
  const vm = { host: 'gone', size, running: false, protect: true, fingerprint: { command: 'ab' }, dependsOn: ['db'] };
  const snapshot = {
    vms: new Map([
      ['old', { ...vm, metrics, outputs: { ports: [80], none: null }, facts: { disk: 1 }, unfinished: 'no disk' }],
    ]),
    hosts: new Map([
      [
        'h1',
        {
          reachable: true,
          capacity: size,
          metrics,
          warning: 'no KVM',
          foreign: [{ name: '__proto__', size, fleet: 'other' }],
        },
      ],
      ['h2', { reachable: false, error: 'no route\nto host', neverSeen: true, foreign: [] }],
    ]),
  };
  expect(snapshotToJson(snapshot)).toMatchObject({ version: 1, vms: { old: { host: 'gone', cpu: 0.25 } } });
  expect(load(snapshotToJson(snapshot))).toEqual(snapshot);
});

test('a hand-written snapshot needs only hosts for declared VMs, and may have further fields', () => {
  const snapshot = load({ takenBy: 'me', vms: { db: { host: 'h1', comment: 'x' } }, hosts: { h1: {} } });
  expect(snapshot.vms.get('db')).toEqual({
    host: 'h1',
    size: FLEET.vms.get('db').size,
    running: true,
    protect: false,
    dependsOn: [],
  });
  expect(snapshot.hosts.get('h1')).toEqual({ reachable: true, foreign: [] });
});

test('a VM with its own cpu and memory has only the resources that it lists', () => {
  const { size } = load({ vms: { db: { host: 'h1', cpu: 2, memory: '1GiB' } } }).vms.get('db');
  expect(size).toEqual({ cpu: 2, memory: 1024, resources: {} });
});

test('VMs are sorted, whether or not the model has them', () => {
  const vm = { host: 'h1', cpu: 1, memory: 1 };
  expect([...load({ vms: { z: vm, db: vm, a: vm } }).vms.keys()]).toEqual(['a', 'db', 'z']);
});

test.each([
  [{ hosts: {} }, /`vms` is missing/],
  [{ version: 2, vms: [] }, /version 2.*upgrade/],
  [{ vms: { db: {} } }, /`host` is missing/],
  [{ vms: { db: { host: 'h1', memroy: 1 } } }, /did you mean `memory`/],
  [{ vms: { db: { host: 'h1', cpu: -1 } } }, /\[-1\]/],
  [{ vms: { stranger: { host: 'h1', cpu: 1 } } }, /`memory` is missing.*does not declare/],
  [{ vms: {}, hosts: { h1: { reachble: false } } }, /did you mean `reachable`/],
  [{ vms: {}, hosts: { h1: { foreign: [{ name: 'x', cpu: 1 }] } } }, /`memory` is missing/],
])('refuses %j', async (json, problem) => {
  expect(await failureOf(() => load(json))).toEqual([expect.stringMatching(problem)]);
});
