// Fleets too large for the exact solver, whose best plans are known by construction.
import { expect, test } from 'vitest';
import { brief, planFor } from '../support/planning.js';

const size = (cpu, more = {}) => ({ cpu, memory: cpu * 1024, ...more });
const each = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, i) => entry(i)));

test('a group that no longer fits its rack moves to another as a whole', async () => {
  const hosts = each(120, (i) => [`h${i}`, size(16, { labels: { rack: `r${i >> 2}` }, maintenance: i === 0 })]);
  const rules = { near: { type: 'colocate', vms: ['db'], within: 'rack' }, apart: { type: 'spread', vms: ['db'] } };
  const running = { ...each(4, (i) => [`db${i}`, `h${i}`]), ...each(100, (i) => [`app${i}`, `h${i + 1}`]) };
  const plan = await planFor(
    { hosts, vms: { db: size(2, { count: 4 }), app: size(1, { count: 100 }) }, rules },
    running,
  );
  expect(plan.steps.map((step) => step.vm).sort()).toEqual(['db0', 'db1', 'db2', 'db3']);
});

test('a soft rule that no safe order can mend gives way, and the rest is done', async () => {
  const model = {
    hosts: { h: size(9, { count: 60 }) },
    vms: { app: size(4, { count: 120 }), new: size(1) },
    rules: { apart: { type: 'spread', vms: ['app0', 'app1'], priority: 'low' } },
  };
  const plan = await planFor(
    model,
    each(120, (i) => [`app${i}`, `h${i >> 1}`]),
  );
  expect(brief(plan)).toEqual(['create new h0']);
  expect(plan).toMatchObject({ status: 'optimal', broken: [{ rule: 'apart' }] });
});

test('isolation that leaves too little for the others is refused by counting, or gives way at no cost', async () => {
  const running = each(400, (i) => [`app${i}`, `h${i >> 3}`]);
  const under = (priority) =>
    planFor(
      {
        hosts: { h: size(16, { count: 50 }) },
        vms: { app: size(2, { count: 400 }) },
        rules: { alone: { type: 'isolate', vms: ['app0'], priority } },
      },
      running,
    );
  expect((await under('required')).conflict).toMatchObject({
    rules: ['alone'],
    message: expect.stringContaining('need 798 cpu'),
  });
  expect(await under('low')).toMatchObject({
    status: 'optimal',
    steps: [],
    broken: [{ because: expect.stringContaining('784 cpu') }],
  });
});
