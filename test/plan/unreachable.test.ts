import { expect, test } from 'vitest';
import { brief, planFor } from '../support/planning.js';

const size = (cpu, more = {}) => ({ cpu, memory: cpu * 1024, ...more });
const hosts = { down: size(8), draining: size(8, { maintenance: true }), free: size(8) };
const DOWN = { down: { reachable: false } };

test.each([
  { type: 'spread', vms: ['a', 'b'] },
  { type: 'spread', vms: ['a'], across: 'rack' },
  { type: 'isolate', vms: ['a', 'b'] },
  { type: 'separate', groups: [['a'], ['b']] },
  { type: 'avoid', vms: ['a'], hosts: ['down'] },
  { type: 'limit', hosts: ['down'], max: 1 },
])('a breach of %j that only an unreachable host could mend stops no other work', async (rule) => {
  const model = { hosts, vms: { a: size(1), b: size(1), other: size(1) }, rules: { rule } };
  const plan = await planFor(
    model,
    { a: 'down', b: 'down', old: { host: 'down', ...size(1) }, other: 'draining' },
    DOWN,
  );
  expect(brief(plan)).toEqual(['migrate other draining>free']);
  expect(plan.held).toEqual(rule.type === 'avoid' ? ['a', 'old'] : ['old']);
});

test('a new VM that is pinned to an unreachable host waits, and so do those that depend on it', async () => {
  const vms = { db: size(1, { host: 'down' }), web: size(1, { dependsOn: ['db'] }), other: size(1) };
  const plan = await planFor({ hosts, vms }, {}, DOWN);
  expect([brief(plan), plan.held]).toEqual([['create other free'], ['db', 'web']]);
});
