// What a round of the daemon costs beside a cold plan, and whether its memory stays flat.
import { join } from 'node:path';
import { median } from '../measure.js';
import { memoryOver, memoryRow, memoryTargets } from './memory.js';
import { SERVICES } from './model.js';
import { bareNode, coldCalls, coldCommand, less, makeFleet, plus, withDaemon } from './processes.js';

const OVERRIDDEN = [3, 14, 159, 265, 358];
const ROUNDS_A_TURN = 40;
const FIRST_ROUNDS = 10;
const LEAST_RATIO = 10;
const MANY_ROUNDS = 10_000;
/** Until then the heap grows by compiled code. */
const WARMING_ROUNDS = 500;

const medianOf = (runs) => ({ cpu: median(runs.map(({ cpu }) => cpu)), wall: median(runs.map(({ wall }) => wall)) });

async function expectOverrides(ask, count) {
  const actual = await ask('overrides');
  if (actual !== count) throw new Error(`the daemon has ${actual} overrides, not ${count}`);
}

/** The policies of the `busy` services fire, and no others. Gives the time of that round. */
async function fire(ask, busy, overridesAfter) {
  await ask('setLoad', { busy });
  const times = await ask('round', { outcome: 'acted' });
  await ask('round', { outcome: 'idle' });
  await expectOverrides(ask, overridesAfter);
  return times;
}

/** Both are made by the daemon itself: one with all VMs running, and the same after a few policies have fired. */
async function makeFleets(folder) {
  const plain = makeFleet(join(folder, 'daemon-plain'));
  await withDaemon(plain, async (ask) => {
    await ask('round', { outcome: 'acted' });
    await ask('save');
  });
  const main = makeFleet(join(folder, 'daemon-main'), { from: plain });
  await withDaemon(main, async (ask) => {
    await fire(ask, OVERRIDDEN, OVERRIDDEN.length);
    await ask('save');
  });
  return { plain, main };
}

/** Cold plans and idle rounds take turns, so that a busy moment slows both. */
async function inTurns(ask, folder, rounds) {
  const turns = [];
  for (let turn = 0; turn < rounds; turn++) {
    const [command, node] = [await coldCommand(folder, OVERRIDDEN.length), await bareNode()];
    const { loading, overriding, planning } = await coldCalls(folder);
    const once = plus(loading, planning);
    const idle = await ask('idle', { count: ROUNDS_A_TURN });
    turns.push({ command, started: less(command, node), calls: plus(once, overriding), once, idle });
  }
  return Object.fromEntries(Object.keys(turns[0]).map((key) => [key, medianOf(turns.map((turn) => turn[key]))]));
}

async function settled(ask, state, rounds) {
  await ask('round', { outcome: 'idle' });
  await ask('idle', { count: FIRST_ROUNDS, state });
  const turns = [];
  for (let turn = 0; turn < rounds; turn++) turns.push(await ask('idle', { count: ROUNDS_A_TURN / 2, state }));
  return medianOf(turns);
}

async function otherRounds(folder, { plain, main }, rounds) {
  const variant = (name, details, work) => withDaemon(makeFleet(join(folder, `daemon-${name}`), details), work);
  const [unknown, firing, cooling] = await variant('firing', { from: plain }, async (ask) => {
    await ask('setLoad', { hasMetrics: false });
    return [
      await settled(ask, 'unknown', rounds),
      await fire(ask, 'all', SERVICES),
      await settled(ask, 'cooling', rounds),
    ];
  });
  const summed = await variant('summed', { from: main, aggregates: true }, (ask) => settled(ask, 'idle', rounds));
  const unchanged = await variant('unchanged', { from: main, mostCores: 2, cooldown: '0s' }, async (ask) => {
    await ask('setLoad', { busy: 'all' });
    return settled(ask, 'unchanged', rounds);
  });
  return {
    'each guard sums five VMs by an `Aggregator`': summed,
    'all guards are unknown': unknown,
    'all guards hold, and cool down': cooling,
    'all guards hold, and their constraints change nothing': unchanged,
    'all policies fire, and 500 VMs are resized': firing,
  };
}

async function smallFleetMemory(folder) {
  const services = SERVICES / 10;
  return withDaemon(makeFleet(join(folder, 'daemon-small'), { services }), async (ask) => {
    await ask('round', { outcome: 'acted' });
    await fire(ask, [0], 1);
    await ask('setLoad', { busy: [] });
    await ask('round', { outcome: 'idle' });
    await ask('idle', { count: WARMING_ROUNDS });
    const memory = await memoryOver(ask, services, MANY_ROUNDS);
    await fire(ask, [services - 1], 2);
    return memory;
  });
}

const COLD = {
  command: 'the whole `sf plan`',
  started: 'the same less `node -e 0`',
  calls: 'loading and planning alone',
  once: 'the same without state and overrides',
};

const cellsOf = ({ cpu, wall }, digits) => ({ 'CPU (ms)': cpu.toFixed(digits), 'Clock (ms)': wall.toFixed(digits) });

export async function daemon({ folder, rounds, isLong }) {
  const fleets = await makeFleets(folder);
  const measured = makeFleet(join(folder, 'daemon-idle'), { from: fleets.main });
  const { first, times, memory } = await withDaemon(measured, async (ask) => {
    await ask('round', { outcome: 'idle' });
    const figures = {
      first: await ask('idle', { count: FIRST_ROUNDS }),
      times: await inTurns(ask, measured, rounds),
      memory: await memoryOver(ask, SERVICES, isLong ? MANY_ROUNDS : MANY_ROUNDS / 10),
    };
    // After all those rounds a guard still fires, once its value is raised.
    await fire(ask, [SERVICES - 1], OVERRIDDEN.length + 1);
    return figures;
  });
  const memories = [memory, await smallFleetMemory(folder)];
  const { idle, calls } = times;
  const kinds = {
    'no guard holds': idle,
    [`the same, in a daemon's first ${FIRST_ROUNDS} idle rounds`]: first,
    ...(await otherRounds(folder, fleets, rounds)),
  };
  return {
    tables: [
      Object.entries(COLD).map(([key, name]) => ({
        'From cold': name,
        ...cellsOf(times[key], 0),
        'Idle rounds, by CPU': (times[key].cpu / idle.cpu).toFixed(0),
        'By the clock': (times[key].wall / idle.wall).toFixed(0),
      })),
      Object.entries(kinds).map(([name, each]) => ({
        Round: name,
        ...cellsOf(each, 1),
        'Of loading and planning': `${(100 * Math.max(each.cpu / calls.cpu, each.wall / calls.wall)).toFixed(1)}%`,
      })),
      memories.map(memoryRow),
    ],
    targets: [
      ...Object.entries(COLD).map(([key, name]) => ({
        what: `${name}, in idle rounds`,
        value: Math.min(times[key].cpu / idle.cpu, times[key].wall / idle.wall),
        least: LEAST_RATIO,
      })),
      ...memories.flatMap(memoryTargets),
    ],
  };
}
