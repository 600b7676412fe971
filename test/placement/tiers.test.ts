// In a small fleet the exact solver would hide a fault of any other tier. So each is held to brute force on its own.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boundWithArrivals } from '../../src/placement/bound/arrivals.js';
import { boundWithIsolation } from '../../src/placement/bound/isolation.js';
import { disjointBound, surveyOf } from '../../src/placement/bound/violations.js';
import { optimise, refuteExactly } from '../../src/placement/exact/index.js';
import { fewestLeavers } from '../../src/placement/exact/leavers.js';
import { outlineOf, wholeOutline } from '../../src/placement/exact/outline.js';
import { compile, Layout, Units, wholeOf } from '../../src/placement/index.js';
import { firstRefutation } from '../../src/placement/proof/counting.js';
import { repair } from '../../src/placement/search/repair.js';
import { runs, tierFleets } from '../plan/random-fleets.js';
import { brokenIn } from '../plan/reference.js';
import { fleetOf, snapshotOf } from '../support/planning.js';

const supervisor = { secondsLeft: () => 600, report: () => {} };

/** The valid final placements, each as a host for every VM in order. */
function placementsOf(model) {
  const [vms, hosts] = [Object.entries(model.vms), Object.keys(model.hosts)];
  const hasRoom = (chosen, host) =>
    ['cpu', 'memory'].every(
      (d) => chosen.reduce((sum, at, v) => sum + (at === host ? vms[v][1][d] : 0), 0) <= model.hosts[host][d],
    );
  const all = vms.reduce(
    (partial) =>
      partial.flatMap((chosen) => hosts.map((host) => [...chosen, host]).filter((one) => hasRoom(one, one.at(-1)))),
    [[]],
  );
  const stateOf = (chosen) => Object.fromEntries(vms.map(([name, vm], v) => [name, { ...vm, hosts: [chosen[v]] }]));
  return all.filter((chosen) => brokenIn(model, stateOf(chosen)));
}

function problemOf({ model, running }) {
  const fleet = fleetOf(model);
  const instance = compile(fleet, snapshotOf(fleet, running), [...fleet.vms.values()]);
  const layouts = placementsOf(model).map(
    (chosen) =>
      new Layout(
        instance,
        Int32Array.from(chosen, (host) => instance.hosts.indexOf(host)),
      ),
  );
  layouts.sort((a, b) => a.moved.length - b.moved.length);
  return { instance, units: new Units(instance, wholeOf(instance)), best: layouts[0], worst: layouts.at(-1) };
}

test('counting refutes only what is impossible, by several kinds of count', () => {
  const kinds = new Set();
  fc.assert(
    fc.property(tierFleets, (fleet) => {
      const { instance, units, best } = problemOf(fleet);
      const refutation = firstRefutation(units);
      if (!refutation) return;
      kinds.add(refutation.count);
      expect(best).toBeUndefined();
      expect(firstRefutation(new Units(instance, refutation))).toBeDefined();
    }),
    runs(600),
  );
  expect(kinds.size).toBeGreaterThanOrEqual(4);
});

test('no bound is above the fewest migrations, and each is at times the only one to reach them', async () => {
  const decisive = new Set();
  await fc.assert(
    fc.asyncProperty(tierFleets, async (fleet) => {
      const { units, best, worst } = problemOf(fleet);
      fc.pre(best !== undefined);
      const survey = surveyOf(units);
      const bounds = {
        disjoint: disjointBound(survey).migrations,
        arrivals: boundWithArrivals(survey),
        isolation: boundWithIsolation(survey),
        leavers: (await fewestLeavers(survey, worst, supervisor)).bound,
      };
      for (const [name, bound] of Object.entries(bounds)) {
        expect(bound, name).toBeLessThanOrEqual(best.moved.length);
        if (bound > bounds.disjoint) decisive.add(name);
      }
    }),
    runs(400),
  );
  expect([...decisive].sort()).toEqual(['arrivals', 'isolation', 'leavers']);
});

test('the exact solver loses nothing by taking VMs by kind and hosts by representative', async () => {
  await fc.assert(
    fc.asyncProperty(tierFleets, async (fleet) => {
      const { instance, units, best } = problemOf(fleet);
      fc.pre(!firstRefutation(units));
      const { status } = await refuteExactly(instance, outlineOf(units), supervisor);
      expect(status === 'infeasible').toBe(!best);
      const optimum = await optimise(instance, wholeOutline(instance), undefined, supervisor);
      expect(optimum.bound?.migrations).toBe(best?.moved.length);
    }),
    runs(100),
  );
});

test('search alone finds only valid placements, and nearly always one if there is any', () => {
  let missed = 0;
  const { numRuns } = runs(300);
  fc.assert(
    fc.property(tierFleets, (fleet) => {
      const { units, best } = problemOf(fleet);
      fc.pre(!firstRefutation(units));
      const { layout } = repair(units, { round: 0, supervisor });
      if (layout) expect(layout.isValid && !layout.hostOf.includes(-1)).toBe(true);
      else if (best) missed++;
    }),
    runs(300),
  );
  expect(missed).toBeLessThan(numRuns / 50);
});
