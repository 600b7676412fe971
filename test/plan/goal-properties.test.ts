import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadGoals, relationOf } from '../../src/goals/index.js';
import { compareScores } from '../../src/placement/index.js';
import { isPlan } from '../../src/plan/index.js';
import { fleetOf, planFor, snapshotOf } from '../support/planning.js';
import { runs } from './random-fleets.js';
import { fleetsWithGoals } from './random-goals.js';
import { isMinimalConflict, bestScore, holds } from './reference.js';

const PARTS = ['high', 'medium', 'low', 'migrations'];
const tuplesOf = (length, count) =>
  length === 0
    ? [[]]
    : tuplesOf(length - 1, count).flatMap((rest) => Array.from({ length: count }, (_, last) => [...rest, last]));

test('a relation holds where its goals do, refuses nothing that could hold, and treats hosts of a kind alike', async () => {
  await fc.assert(
    fc.asyncProperty(fleetsWithGoals, fc.boolean(), async ({ model }, backwards) => {
      const fleet = fleetOf(model);
      await loadGoals(fleet);
      const relation = relationOf(fleet, snapshotOf(fleet), fleet.rules.get('g0'), () => true);
      const { vms, kinds, seesSharing } = relation;
      const order = backwards ? [...vms.keys()].reverse() : [...vms.keys()];
      const byPattern = new Map();
      for (const hosts of tuplesOf(vms.length, fleet.hosts.size)) {
        const state = Object.fromEntries(vms.map((vm, member) => [vm, { hosts: [`h${hosts[member]}`] }]));
        const truth = holds(model, model.rules.g0, state);
        expect(relation.holds(hosts)).toBe(truth);
        const answers = order.flatMap((member) => [
          relation.mayPlace(member, hosts[member]),
          relation.place(member, hosts[member]),
        ]);
        order.forEach(() => relation.lift());
        expect(answers.every(Boolean)).toBe(truth);
        const pattern = String(hosts.map((host) => [kinds[host], seesSharing && hosts.indexOf(host)]));
        expect(byPattern.get(pattern) ?? truth).toBe(truth);
        byPattern.set(pattern, truth);
      }
    }),
    runs(300),
  );
});

test('status, broken rules and migrations are those that brute force finds', async () => {
  const statuses = new Set();
  await fc.assert(
    fc.asyncProperty(fleetsWithGoals, async ({ model, running }) => {
      const outcome = await planFor(model, running);
      const best = bestScore(model, running);
      statuses.add(outcome.status);
      expect(outcome.status).toBe(best ? 'optimal' : 'infeasible');
      if (best) expect(PARTS.map((part) => outcome.score[part])).toEqual(best);
    }),
    runs(300),
  );
  expect([...statuses].sort()).toEqual(['infeasible', 'optimal']);
});

test('in a fleet too large for the exact solver, nothing false is claimed and most is proved', async () => {
  const counts = { all: 0, proved: 0 };
  await fc.assert(
    fc.asyncProperty(fleetsWithGoals, async ({ model, running }) => {
      const padded = {
        ...model,
        hosts: { ...model.hosts, pad: { cpu: 0, memory: 0 } },
        vms: { ...model.vms, filler: { count: 201, cpu: 0, memory: 0, host: 'pad' } },
      };
      // Each round of search reports, so this ends one that can prove nothing.
      let reports = 10;
      const outcome = await planFor(padded, running, {}, { secondsLeft: () => reports, report: () => void reports-- });
      const best = bestScore(model, running);
      counts.all++;
      if (outcome.status === 'optimal' || outcome.status === 'infeasible') counts.proved++;
      if (outcome.status === 'infeasible') expect(best).toBeUndefined();
      if (!isPlan(outcome)) return;
      const score = Object.fromEntries(PARTS.map((part, index) => [part, best[index]]));
      expect(compareScores(outcome.bound, score)).toBeLessThanOrEqual(0);
      expect(compareScores(outcome.score, score)).toBeGreaterThanOrEqual(0);
    }),
    runs(100),
  );
  expect(counts.proved / counts.all).toBeGreaterThan(0.9);
});

test('the rules of a conflict cannot hold together, and any fewer of them can', async () => {
  await fc.assert(
    fc.asyncProperty(fleetsWithGoals, async ({ model }) => {
      const outcome = await planFor(model, {});
      fc.pre(outcome.status === 'infeasible');
      expect(isMinimalConflict(model, {}, outcome.conflict.rules)).toBe(true);
    }),
    runs(100),
  );
});
