import { expect, test } from 'vitest';
import { drawn, widestLine } from './fake-terminal.js';
import { awkward, fingerprint, large, size, view } from './fleets.js';

const hosts = { h1: {}, h2: { maintenance: true } };

test('shows load, VMs and foreign VMs', () => {
  const steady = view({
    hosts: { h1: {} },
    vms: { web: {} },
    running: { web: { host: 'h1', outputs: { pid: 4242 }, metrics: { cpu: 0.25, memory: 312.4 } } },
    seen: { h1: { foreign: [{ name: 'legacy', size: size(1, 2), fleet: 'blog' }] } },
  });
  expect(drawn('status', steady, 80)).toBe(`shop · 1 host · 1 VM · 0 rules

  host  cpu             memory
  h1    ███░░░░░░░ 30%  ███░░░░░░░ 30%

  vm   host  size          state    pid   in use
  web  h1    2 cpu, 4 GiB  running  4242  0.25 cpu, 312 MiB

Foreign VMs (they take room and are never touched)
  legacy  h1  1 cpu, 2 GiB · of the fleet blog

No drift.
`);
});

test.each([
  ['stopped', {}, { running: false }],
  ['missing', {}, undefined],
  ['no longer in the model', undefined, {}],
  ['has 2 cpu, 4 GiB; the model says 4 cpu, 4 GiB', { size: size(4, 4) }, {}],
  ['settings changed: image', { settings: { image: 2, port: 1 } }, { fingerprint: fingerprint({ image: 1, port: 1 }) }],
  ['not yet protected', { protect: true }, { fingerprint: {} }],
  ['on h2, which is in maintenance', {}, { host: 'h2' }],
  ['on h1, but pinned to h2', { host: 'h2' }, {}],
  ['on h9, which is not in the model', {}, { host: 'h9' }],
])('drift: %s', (detail, declared, seen) => {
  const drifted = view({ hosts, vms: declared && { db: declared }, running: seen && { db: { host: 'h1', ...seen } } });
  expect(drawn('status', drifted)).toContain(`Drift\n  db  ${detail}\n\n1 difference from the model. Run \`sf plan\``);
});

test('a broken rule is drift', () => {
  const broken = { ...view({ rules: { apart: { priority: 'low' } } }), brokenRules: ['apart'] };
  expect(drawn('status', broken)).toContain('apart  low-priority rule is broken');
});

test('a hand-written snapshot is taken to have the settings and protection of the model', () => {
  const vms = { db: { protect: true, settings: { image: 1 } } };
  expect(drawn('status', view({ hosts, vms, running: { db: { host: 'h1' } } }))).toContain('No drift.');
});

test('claims nothing of a host that did not answer', () => {
  const seen = { h1: { reachable: false, error: 'timed out' } };
  const text = drawn('status', view({ hosts, seen, vms: { db: {} }, running: { db: { host: 'h1', running: false } } }));
  expect(text).toMatch(/db +h1 .* unknown/);
  expect(text).toContain('h1  timed out');
  expect(text).toContain('No drift on the hosts that answered.');
});

test.each([40, 60, 80, 120])('no line exceeds %i columns', (columns) => {
  const text = drawn('status', awkward, columns);
  expect(widestLine(text)).toBeLessThanOrEqual(columns);
  expect(text).toContain('41234');
});

test('a large fleet is summarised unless all is asked for', () => {
  const fleet = large(1000);
  const summary = drawn('status', fleet, 80);
  expect(summary.split('\n').length).toBeLessThanOrEqual(48);
  expect(summary).toContain('running  3,000 VMs');
  expect(summary).toContain('300  on a host in maintenance');
  expect(drawn('status', { ...fleet, all: true }).match(/ running$/gm)).toHaveLength(3000);
});
