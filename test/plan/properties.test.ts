import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isPlan, verify } from '../../src/plan/index.js';
import { fleetOf, planFor, snapshotOf } from '../support/planning.js';
import { crowdedFleets, runs, smallFleets } from './random-fleets.js';
import { bestScore, brokenIn, hasUnsafeOverlap, isMinimalConflict, runOverlapped } from './reference.js';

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

test('every wait is needed: without it some overlap is unsafe, and the verifier refuses the plan', async () => {
  let waits = 0;
  await fc.assert(
    fc.asyncProperty(crowdedFleets, async ({ model, running }) => {
      const plan = await planFor(model, running);
      fc.pre(isPlan(plan));
      const fleet = fleetOf(model);
      expect(hasUnsafeOverlap(model, running, plan.steps)).toBe(false);
      for (const victim of plan.steps)
        for (const lost of victim.after) {
          const weakened = { ...victim, after: victim.after.filter((id) => id !== lost) };
          const steps = plan.steps.with(plan.steps.indexOf(victim), weakened);
          expect(hasUnsafeOverlap(model, running, steps)).toBe(true);
          expect(verify(fleet, snapshotOf(fleet, running), { ...plan, steps })).not.toEqual([]);
          waits++;
        }
    }),
    runs(150),
  );
  expect(waits).toBeGreaterThan(100);
});

test('the verifier accepts any other waits exactly if no overlap is unsafe', async () => {
  const verdicts = new Set();
  await fc.assert(
    fc.asyncProperty(crowdedFleets, randomNumbers, async ({ model, running }, numbers) => {
      const plan = await planFor(model, running);
      fc.pre(isPlan(plan) && plan.steps.some((step) => step.after.length > 0));
      const pick = picker(numbers);
      const fleet = fleetOf(model);
      for (let variant = 0; variant < 5; variant++) {
        const steps = plan.steps.map((step, at) => {
          const earlier = plan.steps.slice(0, at).filter(({ vm }) => vm === step.vm || pick([true, false]));
          return { ...step, after: earlier.map(({ id }) => id) };
        });
        const isRefused = verify(fleet, snapshotOf(fleet, running), { ...plan, steps }).length > 0;
        expect(isRefused).toBe(hasUnsafeOverlap(model, running, steps));
        verdicts.add(isRefused);
      }
    }),
    runs(100),
  );
  expect(verdicts.size).toBe(2);
});

test('the rules of a conflict cannot hold together, and any fewer of them can', async () => {
  await fc.assert(
    fc.asyncProperty(smallFleets, async ({ model }) => {
      const outcome = await planFor(model, {});
      fc.pre(outcome.status === 'infeasible');
      expect(isMinimalConflict(model, {}, outcome.conflict.rules)).toBe(true);
    }),
    runs(100),
  );
});

test('so it is for the rules that leave no safe order', async () => {
  let deadlocks = 0;
  await fc.assert(
    fc.asyncProperty(smallFleets, async ({ model, running }) => {
      const { conflict } = await planFor(model, running);
      if (!conflict?.message.includes('no safe order')) return;
      expect(isMinimalConflict(model, running, conflict.rules)).toBe(true);
      deadlocks++;
    }),
    runs(400),
  );
  expect(deadlocks).toBeGreaterThan(2);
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
