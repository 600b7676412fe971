import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildFleet } from '../../src/model/build-fleet.js';
import { build, fleetOf, readYaml } from './documents.js';

const SHOP = `
name: shop
strategy: Pack
providers:
  lab: { type: exec, settings: { token: { secret: { file: token.txt } } } }
hosts:
  big:
    cpu: 16
    memory: 64GiB
    resources: { gpu: 2 }
    reserve: { memory: 2GiB, cpu: 1 }
    overcommit: { cpu: 4 }
    labels: { rack: 1, disk: ssd }
    maintenance: yes
  h: { count: 2, labels: { rack: "1", disk: hdd } }
  far: { labels: { rack: 007, disk: ssd } }
vms:
  web: { count: 11, cpu: 0.50, memory: 4GiB }
  db: { cpu: 4, memory: "16384", resources: { gpu: 1 }, host: h1, movable: false, protect: true, dependsOn: [web10, web2] }
  cache: { cpu: 0, memory: 0, dependsOn: [db, idle] }
  idle: { count: 0, cpu: 1, memory: 1GiB }
rules:
  apart: { type: Spread, vms: [web1, db, web1], across: rack, priority: HIGH }
  near: { type: colocate, vms: [db, cache], within: rack }
  fast: { type: pin, vms: [db], where: { rack: [1, 007], disk: ssd } }
  away: { type: avoid, vms: [db], hosts: [h] }
  alone: { type: isolate, vms: [db] }
  split: { type: separate, groups: [db, [web0, cache]] }
  few: { type: limit, where: { rack: 1 }, max: 0, priority: low }
`;

test('a sound document has no problems', () => {
  expect(build(SHOP).problems).toEqual([]);
  expect(fleetOf(SHOP)).toMatchObject({ name: 'shop', strategy: 'pack' });
});

test('hosts carry their room, labels and provider', () => {
  const { hosts } = fleetOf(SHOP);
  expect(hosts.get('big')).toEqual({
    name: 'big',
    declaredAs: 'big',
    capacity: new Map(Object.entries({ cpu: 16, gpu: 2, memory: 65536 })),
    reserve: new Map(Object.entries({ cpu: 1, memory: 2048 })),
    overcommit: new Map([['cpu', 4]]),
    labels: new Map(Object.entries({ disk: 'ssd', rack: '1' })),
    maintenance: true,
    provider: 'lab',
    settings: {},
  });
  expect(hosts.get('h1')).toMatchObject({ declaredAs: 'h', capacity: new Map(), maintenance: false });
});

test('counted VMs are numbered from 0 and sorted as people count', () => {
  const { vms } = fleetOf(SHOP);
  expect([...vms.keys()]).toEqual(['cache', 'db', ...Array.from({ length: 11 }, (_, index) => `web${index}`)]);
  expect(vms.get('web3')).toMatchObject({
    declaredAs: 'web',
    size: { cpu: 0.5, memory: 4096 },
    movable: true,
    protect: false,
  });
  expect(vms.get('db')).toMatchObject({ host: 'h1', movable: false, protect: true, dependsOn: ['web2', 'web10'] });
  expect(vms.get('cache').dependsOn).toEqual(['db']);
});

test('rules hold single names, sorted and without repeats', () => {
  const priority = 'required';
  expect([...fleetOf(SHOP).rules.values()]).toEqual([
    { name: 'alone', type: 'isolate', priority, vms: ['db'] },
    { name: 'apart', type: 'spread', priority: 'high', vms: ['db', 'web1'], across: 'rack', max: 1 },
    { name: 'away', type: 'avoid', priority, vms: ['db'], hosts: ['h0', 'h1'] },
    { name: 'fast', type: 'pin', priority, vms: ['db'], hosts: ['big', 'far'] },
    { name: 'few', type: 'limit', priority: 'low', hosts: ['big', 'h0', 'h1'], max: 0 },
    { name: 'near', type: 'colocate', priority, vms: ['cache', 'db'], within: 'rack' },
    { name: 'split', type: 'separate', priority, groups: [['db'], ['cache', 'web0']] },
  ]);
});

test("a secret's file stays as written, so that fingerprints are the same in every checkout", () => {
  expect(fleetOf(SHOP).providers.get('lab').settings).toEqual({ token: { secret: { file: 'token.txt' } } });
});

test('empty sections mean the defaults', () => {
  expect(fleetOf('providers:\nhosts:\nvms:\nrules:\nx-anchors: [1]')).toEqual({
    name: 'default',
    strategy: 'balance',
    providers: new Map([['local', { name: 'local', type: 'local', settings: {} }]]),
    hosts: new Map(),
    vms: new Map(),
    rules: new Map(),
  });
});

test.each(['constructor', 'prototype', '../x', '-rf', "a'b", 'no', '007', '1e3', '1.10', '東京'])(
  '%s is a name',
  (name) => {
    const fleet = fleetOf(`
    hosts: { ${name}: { labels: { ${name}: ${name} }, resources: { ${name}: 1 } } }
    vms: { ${name}: { cpu: 1, memory: 1GiB, host: ${name}, resources: { ${name}: 1 } } }
    rules: { ${name}: { type: pin, vms: [${name}], where: { ${name}: ${name} } } }`);
    expect(fleet.rules.get(name)).toMatchObject({ vms: [name], hosts: [name] });
    expect(fleet.vms.get(name)).toMatchObject({ host: name, size: { resources: { [name]: 1 } } });
  },
);

test('a name is the same whether its accents are composed or not', () => {
  const fleet = fleetOf('hosts: { caf\u00E9: {} }\nvms: { e\u0301: { cpu: 1, memory: 1G, host: cafe\u0301 } }');
  expect(fleet.vms.get('\u00E9').host).toBe('caf\u00E9');
});

test('a chain of dependencies may be longer than the call stack', () => {
  const chain = Array.from({ length: 30_000 }, (_, n) => [`v${n}`, { cpu: 1, memory: 1024, dependsOn: [`v${n + 1}`] }]);
  const vms = { ...Object.fromEntries(chain), v30000: { cpu: 1, memory: 1024 } };
  expect(buildFleet({ data: { hosts: { h: {} }, vms }, locate: () => undefined }).fleet.vms.size).toBe(30_001);
});

test('the order of keys makes no difference', () => {
  const reversed = (value) =>
    value?.constructor === Object
      ? Object.fromEntries(
          Object.entries(value)
            .map(([key, inner]) => [key, reversed(inner)])
            .reverse(),
        )
      : value;
  const inOrder = (fleet) => JSON.stringify(fleet, (_, value) => (value instanceof Map ? [...value] : value));
  const { data, locate } = readYaml(SHOP).document;
  expect(inOrder(buildFleet({ data: reversed(data), locate }).fleet)).toBe(inOrder(fleetOf(SHOP)));
});

test('any value in any place gives a fleet or an error', () => {
  const { data, locate } = readYaml(SHOP).document;
  const pathsIn = (value) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((rest) => [key, ...rest])])
      : [];
  fc.assert(
    fc.property(fc.constantFrom(...pathsIn(data)), fc.jsonValue({ maxDepth: 2 }), (path, value) => {
      const damaged = structuredClone(data);
      path.slice(0, -1).reduce((inner, key) => inner[key], damaged)[path.at(-1)] = value;
      const { fleet, problems } = buildFleet({ data: damaged, locate });
      expect(fleet === undefined).toBe(problems.some(({ severity }) => severity === 'error'));
      for (const vm of fleet?.vms.values() ?? []) expect(fleet.providers.has(vm.provider)).toBe(true);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
