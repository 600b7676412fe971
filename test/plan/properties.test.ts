import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isPlan, verify } from '../../src/plan/index.js';
import { fleetOf, planFor, snapshotOf } from '../support/planning.js';
import { runs, smallFleets } from './random-fleets.js';
import { bestScore, brokenIn, runOverlapped } from './reference.js';

const picker = (numbers) => (items) => items[numbers.next().value % items.length];
const randomNumbers = fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat())));

test('status, broken rules and migrations are those that brute force finds', async () => {
  const statuses = new Set();
  await fc.assert(
    fc.asyncProperty(smallFleets, async ({ model, running }) => {
      const outcome = await planFor(model, running);
      const best = bestScore(model, running);
      statuses.add(outcome.status);
      expect(outcome.status).toBe(best ? 'optimal' : 'infeasible');
      if (best) expect(['high', 'medium', 'low', 'migrations'].map((part) => outcome.score[part])).toEqual(best);
    }),
    runs(300),
  );
  expect([...statuses].sort()).toEqual(['infeasible', 'optimal']);
});

test('the steps are safe in any overlap, and make the model true', async () => {
  await fc.assert(
    fc.asyncProperty(smallFleets, randomNumbers, async ({ model, running }, numbers) => {
      const plan = await planFor(model, running);
      fc.pre(isPlan(plan) && plan.steps.length > 1);
      for (let overlap = 0; overlap < 10; overlap++) {
        const { unsafe, state } = runOverlapped(model, running, plan.steps, picker(numbers));
        expect(unsafe).toEqual([]);
        expect(brokenIn(model, state)).toEqual([plan.score.high, plan.score.medium, plan.score.low]);
      }
    }),
    runs(200),
  );
});

test('the verifier refuses a plan that has lost a wait which safety needs', async () => {
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(smallFleets, randomNumbers, async ({ model, running }, numbers) => {
      const plan = await planFor(model, running);
      fc.pre(isPlan(plan) && plan.steps.some((step) => step.after.length > 0));
      const pick = picker(numbers);
      const victim = pick(plan.steps.filter((step) => step.after.length > 0));
      const lost = pick(victim.after);
      const steps = plan.steps.map((step) =>
        step === victim ? { ...step, after: step.after.filter((id) => id !== lost) } : step,
      );
      const fleet = fleetOf(model);
      if (verify(fleet, snapshotOf(fleet, running), { ...plan, steps }).length > 0) refused++;
      else
        for (let overlap = 0; overlap < 30; overlap++)
          expect(runOverlapped(model, running, steps, pick).unsafe).toEqual([]);
    }),
    runs(100),
  );
  expect(refused).toBeGreaterThan(50);
});

test('the rules of a conflict cannot hold together, and any fewer of them can', async () => {
  await fc.assert(
    fc.asyncProperty(smallFleets, async ({ model }) => {
      const outcome = await planFor(model, {});
      fc.pre(outcome.status === 'infeasible');
      const under = (names) => bestScore({ ...model, rules: names.map((name) => model.rules[name]) }, {});
      const { rules } = outcome.conflict;
      expect(under(rules)).toBeUndefined();
      for (const dropped of rules) expect(under(rules.filter((name) => name !== dropped))).toBeDefined();
    }),
    runs(100),
  );
});

test('the order of keys and lists changes nothing', async () => {
  const reversed = (value) => {
    if (typeof value !== 'object') return value;
    if (Array.isArray(value)) return Array.isArray(value[0]) ? value.map(reversed) : value.toReversed();
    return Object.fromEntries(
      Object.entries(value)
        .toReversed()
        .map(([key, inner]) => [key, reversed(inner)]),
    );
  };
  await fc.assert(
    fc.asyncProperty(smallFleets, async ({ model, running }) => {
      expect(await planFor(reversed(model), reversed(running))).toEqual(await planFor(model, running));
    }),
    runs(100),
  );
});
