import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range, sumOf } from '../../../src/collections/index.js';
import { isPlan, verify } from '../../../src/plan/index.js';
import { chooseMoves } from '../../../src/policy/balance/index.js';
import { runs, smallFleets, tierFleets } from '../../plan/random-fleets.js';
import { fleetsWithGoals } from '../../plan/random-goals.js';
import { brokenIn, hasUnsafeOverlap, holds, startOf } from '../../plan/reference.js';
import { balancerOf, loadedFleet } from '../../support/balancing.js';

const ALLOWANCE = { mostMoves: 60, resting: new Set() };
const HAIR = 1e-6;
const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, one]) => [key, change(one)]));

/** Small VMs that start on the first of some equal hosts, so that few gain enough alone. */
const heapedFleets = tierFleets.map(({ model: { hosts, vms, rules } }) => ({
  model: {
    hosts: mapValues(hosts, (host) => ({ ...host, cpu: 12, memory: 16_384 })),
    vms: mapValues(vms, ({ memory }) => ({ cpu: 1, memory })),
    rules,
  },
  running: mapValues(vms, () => 'h0'),
}));

/** The fleets of the planner's tests, with more room, and with a load for each VM and one for each host beside them. */
const cases = fc.noBias(
  fc.record({
    fleet: fc.oneof(smallFleets, heapedFleets, heapedFleets, fleetsWithGoals),
    growth: fc.constantFrom(1, 1, 2),
    use: fc.array(fc.integer({ min: 0, max: 12 }), { minLength: 6, maxLength: 6 }),
    beside: fc.array(fc.constantFrom(0, 0, 0, 1, 4, 8), { minLength: 4, maxLength: 4 }),
    policy: fc.record({
      threshold: fc.constantFrom(0, 0, 40),
      minGain: fc.constantFrom(0, 10, 15, 20, 25, 30),
      maxMoves: fc.constantFrom(1, 2, 4, 4),
    }),
  }),
);

/** The case once its ordinary plan has run, or undefined if it has none. */
async function settled({ fleet, growth, use, beside, policy }) {
  const model = structuredClone(fleet.model);
  for (const host of Object.values(model.hosts))
    Object.assign(host, { cpu: host.cpu * growth, memory: host.memory * growth });
  const plan = await loadedFleet(model, JSON.parse(JSON.stringify(fleet.running))).plan();
  if (!isPlan(plan)) return undefined;
  const [vms, hosts] = [Object.keys(model.vms), Object.keys(model.hosts)];
  const useOf = (vm) => use[vms.indexOf(vm)] / 4;
  const usedOn = (host, at) => beside[hosts.indexOf(host)] + sumOf(vms, (vm) => (at[vm] === host ? useOf(vm) : 0));
  const runningAt = (at) =>
    Object.fromEntries(vms.map((vm) => [vm, { ...model.vms[vm], host: at[vm], metrics: { cpu: useOf(vm) } }]));
  const reportsAt = (at) => Object.fromEntries(hosts.map((host) => [host, { metrics: { cpu: usedOn(host, at) } }]));
  return {
    model,
    policy,
    vms,
    hosts: hosts.filter((host) => !model.hosts[host].maintenance),
    start: Object.fromEntries(plan.placement),
    runningAt,
    worldAt: (at) => loadedFleet(model, runningAt(at), reportsAt(at)),
    loadAt: (host, at) => (100 * usedOn(host, at)) / model.hosts[host].cpu,
  };
}

const after = (at, moves) => ({ ...at, ...Object.fromEntries(moves.map(({ vm, to }) => [vm, to])) });
const isBefore = (a, b) => (a.map((value, i) => value - b[i]).find((gap) => Math.abs(gap) > HAIR) ?? 0) < 0;

/** `[moves, -gain in whole points, memory, -gain]`. */
function rankOf({ model, start, loadAt }, source, moves) {
  const end = after(start, moves);
  const gain =
    loadAt(source, start) - Math.max(...[source, ...moves.map(({ to }) => to)].map((host) => loadAt(host, end)));
  return [moves.length, -Math.round(gain + HAIR), sumOf(moves, ({ vm }) => model.vms[vm].memory), -gain];
}

/** The hottest host that can be relieved and the best rank of a relief, by trying every end for its VMs. */
function bestRelief(world) {
  const { model, policy, vms, hosts, start, loadAt, runningAt } = world;
  const isLegal = (moves) => brokenIn(model, startOf(runningAt(after(start, moves))))?.every((count) => count === 0);
  const ties = Object.values(model.rules).filter(({ type, within }) => type === 'colocate' && !within);
  const partyOf = (vm) =>
    range(ties.length).reduce(
      (party) => party.concat(ties.flatMap((tie) => (tie.vms.some((one) => party.includes(one)) ? tie.vms : []))),
      [vm],
    );
  const hot = hosts.filter((host) => loadAt(host, start) > policy.threshold + HAIR);
  for (const source of hot.sort((a, b) => loadAt(b, start) - loadAt(a, start))) {
    const targets = hosts.filter((host) => host !== source);
    const ranks = vms
      .filter((vm) => start[vm] === source && model.vms[vm].movable !== false)
      .reduce((sets, vm) => sets.flatMap((set) => [set, ...targets.map((to) => [...set, { vm, to }])]), [[]])
      .filter((moves) => moves.length > 0 && moves.length <= policy.maxMoves && isLegal(moves))
      .filter((moves) => moves.every(({ vm }) => isLegal(moves.filter((move) => partyOf(vm).includes(move.vm)))))
      .map((moves) => rankOf(world, source, moves))
      .filter((rank) => -rank[3] >= Math.max(policy.minGain - HAIR, HAIR));
    if (ranks.length > 0) return { source, rank: ranks.reduce((best, rank) => (isBefore(rank, best) ? rank : best)) };
  }
  return undefined;
}

test('the hottest host that can be relieved is, by the fewest moves, then the most gain, then the least memory', async () => {
  const found = { none: 0, one: 0, several: 0 };
  await fc.assert(
    fc.asyncProperty(cases, async (drawn) => {
      const world = await settled(drawn);
      if (!world || brokenIn(world.model, startOf(world.runningAt(world.start))).some(Boolean)) return;
      const best = bestRelief(world);
      const { model, snapshot, judge } = world.worldAt(world.start);
      const { moves = [] } = await chooseMoves(model, snapshot, balancerOf(world.policy), ALLOWANCE);
      found[best ? (best.rank[0] > 1 ? 'several' : 'one') : 'none']++;
      if (!best) return void expect(moves).toEqual([]);
      const first = moves.slice(0, best.rank[0]);
      expect(first.map(({ from }) => from)).toEqual(range(best.rank[0]).map(() => best.source));
      expect(rankOf(world, best.source, first)).toEqual(best.rank.map((figure) => expect.closeTo(figure, 5)));
      expect(judge(world.policy).is).toBe('true');
    }),
    runs(500),
  );
  expect(Math.min(...Object.values(found))).toBeGreaterThan(10);
});

test('each plan is safe, keeps every rule that held, lowers the loads and is not undone, until none is left', async () => {
  let plans = 0;
  await fc.assert(
    fc.asyncProperty(cases, async (drawn) => {
      const world = await settled(drawn);
      if (!world) return;
      const { model, policy, hosts, runningAt, loadAt, worldAt } = world;
      const loadsAt = (at) => hosts.map((host) => loadAt(host, at)).sort((a, b) => b - a);
      const keptAt = (at) => Object.values(model.rules).filter((rule) => holds(model, rule, startOf(runningAt(at))));
      // The loads fall strictly and placements are finite, so this ends.
      for (let at = world.start; ; plans++) {
        const now = worldAt(at);
        const { proposal, why } = await now.balance(policy);
        if (!proposal) return void expect(why).toMatch(/^no host is |, and no move gains /);
        const { steps } = proposal.outcome;
        const end = after(at, steps);
        expect(steps.length).toBeLessThanOrEqual(policy.maxMoves);
        expect(steps.filter(({ action, after }) => action !== 'migrate' || after.length > 0)).toEqual([]);
        expect(verify(now.model.fleet, now.snapshot, proposal.outcome)).toEqual([]);
        expect(hasUnsafeOverlap(model, runningAt(at), steps)).toBe(false);
        expect(keptAt(end)).toEqual(expect.arrayContaining(keptAt(at)));
        expect(isBefore(loadsAt(end), loadsAt(at))).toBe(true);
        expect((await worldAt(end).plan()).steps).toEqual([]);
        at = end;
      }
    }),
    runs(300),
  );
  expect(plans).toBeGreaterThan(50);
});
