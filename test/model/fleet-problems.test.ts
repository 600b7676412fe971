import { describe, expect, test } from 'vitest';
import { build, problemsOf } from './documents.js';

const SIZE = 'cpu: 1, memory: 1GiB';
const HOSTS = 'hosts: { h1: { labels: { rack: a } }, h2: { labels: { rack: b, disk: ssd } } }';
const withVms = (vms) => `${HOSTS}\nvms: { ${vms} }`;
const withRule = (rule) => `${withVms(`web: { count: 2, ${SIZE} }, cache: { ${SIZE} }`)}\nrules: { r: { ${rule} } }`;
const TWO_PROVIDERS = 'providers: { one: { type: local }, two: { type: local } }\nhosts: { h1: { provider: one } }';

function expectOnly(yaml, problem) {
  expect(problemsOf(yaml)).toEqual([expect.stringMatching(problem)]);
}

test('one run reports every problem, in source order', () => {
  const problems = problemsOf(`
    rules:
      r: { type: spraed, vms: [{}, wbe], priority: hgih }
    vms:
      web: { cpu: many, memroy: 4GiB, host: h11 }
    hosts:
      h1: { memory: 4 gigs }`);
  expect(problems.map((problem) => problem.split(' error')[0])).toEqual([
    '3 [spraed]',
    '3 [{}]',
    '3 [wbe]',
    '3 [hgih]',
    '5 [many]',
    '5 [memroy]',
    '5 [h11]',
    '7 [4 gigs]',
  ]);
});

test('a mistake in an anchor is told once', () => {
  expectOnly(withVms('a: &a { cpu: x, memory: 1G }, b: *a, c: { <<: *a }'), /VM `a` and 2 others: `cpu` must be/);
});

describe('a model that may be cut off is refused', () => {
  test.each([HOSTS, `${HOSTS}\nvms:`])('%j', (yaml) => {
    expectOnly(yaml, /error: .*write `vms: \{\}`/);
    expect(build(yaml).fleet).toBeUndefined();
  });
});

describe('one mistake is one error', () => {
  test.each([
    ['[a, b]', /the document must be a mapping/],
    [`host: { h1: {} }\nvms: { a: { ${SIZE}, host: h1 } }`, /\[host\].*did you mean `hosts`/],
    [`hosts: [h1]\nvms: { a: { ${SIZE}, host: h1 } }`, /must be a mapping, not a list/],
    ['vm: {}\nrules: { r: { type: isolate, vms: [a] } }', /did you mean `vms`/],
    [withVms('a: { cpu: 1, ram: 1G }'), /\[ram\].*did you mean `memory`/],
    [withVms('a: { cpu:1, memory: 1G }'), /space after the colon/],
    [withVms('a: { cpu: 1,5, memory: 1G }'), /write 1\.5/],
    [withVms('a: { cpu: 1, memory: "1,5G" }'), /write 1\.5/],
    [withVms('a: {}'), /\[a\].*`cpu` and `memory` are missing/],
    [withVms(`a: { ${SIZE}, protect: }`), /`protect` has no value/],
    [withVms(`a: { ${SIZE}, resources: { cpu: 2 } }`), /beside `resources`/],
    [withVms(`a: { ${SIZE}, host: h3 }`), /unknown host `h3` \(did you mean `h1`/],
    [withVms(`a: 3, b: { ${SIZE}, dependsOn: [a] }`), /\[3\].*must be a mapping/],
    [withVms(`a: { ${SIZE}, count: x }, b: { ${SIZE}, dependsOn: [a, a7] }`), /\[x\].*whole number/],
    [withVms(`a: { ${SIZE}, count: 1000000000 }`), /limit of 200,000 VMs/],
    [withVms(`a: { ${SIZE}, count: 9000 }, b: { ${SIZE}, count: 9000, dependsOn: [a] }`), /limit of 5,000,000/],
    [withVms(`a: { ${SIZE}, count: 2 }, a1: { ${SIZE} }`), /`a1`, which is taken/],
    [withVms(`a: { ${SIZE}, count: 12 }, a1: { ${SIZE}, count: 0 }`), /`a1`, which is taken/],
    [withVms(`a: { ${SIZE}, count: 2, dependsOn: [a0] }`), /cycle: `a` → `a`/],
    [withVms(`a: { ${SIZE}, dependsOn: [b] }, b: { ${SIZE}, dependsOn: [a] }`), /cycle: `b` → `a` → `b`/],
    [withVms(`__proto__: { ${SIZE} }`), /\[__proto__\].*must be a name/],
    [withVms(`"a\\nb": { ${SIZE} }`), /control characters/],
    [withVms(`${'a'.repeat(201)}: { ${SIZE} }`), /1 to 200 characters/],
    [withVms(`\u00E9: { ${SIZE} }, e\u0301: { ${SIZE} }`), /duplicate key/],
    [withVms(`a: { ${SIZE}, settings: { key: { secret: hunter2 } } }`), /error: VM `a`: a secret needs exactly one/],
    [withVms(`a: { ${SIZE}, settings: { keys: [{ secret: { evn: A } }] } }`), /\[evn\].*did you mean `env`/],
    [`hosts: { h: { count: 2 } }\nvms: { a: { ${SIZE}, host: h } }`, /stands for 2 hosts/],
    ['providers: { lab: { type: exec } }\nvms: {}', /needs a `name`/],
    [`${TWO_PROVIDERS}\nvms: { a: { ${SIZE} } }`, /`provider` is missing.*`one` or `two`/],
    [`${TWO_PROVIDERS}\nvms: { a: { ${SIZE}, provider: tow, host: h1 } }`, /did you mean `two`/],
    [`${TWO_PROVIDERS}\nvms: { a: { ${SIZE}, provider: two, host: h1 } }`, /that of host `h1` is `one`/],
    [withRule('vms: [web]'), /`type` is missing/],
    [withRule('type: spread, vms: [web2]'), /`web` has 2 members/],
    [withRule('type: spread, vms: web'), /write `\[web\]`/],
    [withRule('type: spread, vms: [web], max: 0'), /1 or more/],
    [withRule('type: spread, vms: [web], within: rack'), /unknown key `within`.*`across`/],
    [withRule('type: pin, vms: [web]'), /`hosts` is missing.*`where`/],
    [withRule('type: pin, vms: [web], hosts: [h1], where: { rack: a }'), /both given/],
    [withRule('type: separate, groups: [[web], [cache, web1]]'), /\[web1\].*in two groups/],
    ['hosts: { h: { labels: x } }\nvms: {}\nrules: { r: { type: limit, max: 1, where: { a: b } } }', /\[x\]/],
  ])('%# %s', (yaml, problem) => {
    expectOnly(yaml, problem);
    expect(build(yaml).fleet).toBeUndefined();
  });
});

describe('a doubt is one warning', () => {
  test.each([
    [
      withVms('a: { cpu: 1, memory: 4 }, b: { cpu: 1, memory: 8 }, c: { cpu: 1, memory: 4MiB }'),
      /and 1 other.*`"4GiB"`/,
    ],
    ['hosts: { h: { memory: 256 } }\nvms: { a: { cpu: 1, memory: 128 } }', /host `h`.*`"256GiB"`/],
    ['hosts: { h: { cpu: 2, reserve: { cpu: 3 } } }\nvms: {}', /reserve is more than/],
    ['hosts: { h: { overcommit: { cpus: 3 } } }\nvms: {}', /did you mean `cpu`/],
    [withVms(`a: { ${SIZE}, resources: { gpu: 1 } }`), /no host declares the resource `gpu`/],
    [`vms: { a: { ${SIZE} } }`, /no host for the VMs/],
    [withRule('type: spread, vms: []'), /matches no VM/],
    [withRule('type: spread, vms: [web], across: rak'), /did you mean `rack`/],
    [withRule('type: colocate, vms: [web], within: disk'), /missing on 1 host: `h1`/],
    [withRule('type: avoid, vms: [web], where: { rak: a }'), /matches no host.*did you mean `rack`/],
    [withRule('type: avoid, vms: [web], where: { disk: sdd }'), /matches no host.*did you mean `ssd`/],
    [withRule('type: avoid, vms: [web], where: { rack: a, disk: ssd }'), /`where` matches no host/],
    [withRule('type: separate, groups: [[web, cache]]'), /fewer than two groups/],
  ])('%# %s', (yaml, problem) => {
    expectOnly(yaml, problem);
    expect(build(yaml).fleet).toBeDefined();
  });
});
