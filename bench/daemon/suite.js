// What a round of the daemon costs beside a cold plan, and whether its memory stays flat.
import { join } from 'node:path';
import { median } from '../measure.js';
import { SERVICES } from './model.js';
import { bareNode, coldCalls, coldCommand, less, makeFleet, plus, withDaemon } from './processes.js';

const OVERRIDDEN = [3, 14, 159, 265, 358];
const ROUNDS_A_TURN = 50;
const FIRST_ROUNDS = 10;
const LEAST_RATIO = 10;

const MEMORY_ROUNDS = 10_000;
const MEMORY_SAMPLES = 4;
/** About 50 bytes a round. */
const MOST_HEAP_GROWTH_KIB = 512;
const MOST_RSS_GROWTH_PERCENT = 10;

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

async function memoryOver(ask) {
  const samples = [{ rounds: 0, ...(await ask('memory')) }];
  const count = MEMORY_ROUNDS / MEMORY_SAMPLES;
  for (let rounds = count; rounds <= MEMORY_ROUNDS; rounds += count) {
    await ask('idle', { count });
    samples.push({ rounds, ...(await ask('memory')) });
  }
  return samples;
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

const COLD = {
  command: 'the whole `sf plan`',
  started: 'less `node -e 0`',
  calls: 'loading and planning alone',
  once: 'the same, reading the model only once',
};

const cellsOf = ({ cpu, wall }, digits) => ({ 'CPU (ms)': cpu.toFixed(digits), 'Clock (ms)': wall.toFixed(digits) });

export async function daemon({ folder, rounds }) {
  const fleets = await makeFleets(folder);
  const measuredFleet = makeFleet(join(folder, 'daemon-idle'), { from: fleets.main });
  const { first, times, memory } = await withDaemon(measuredFleet, async (ask) => {
    await ask('round', { outcome: 'idle' });
    const early = await ask('idle', { count: FIRST_ROUNDS });
    const measured = { first: early, times: await inTurns(ask, measuredFleet, rounds), memory: await memoryOver(ask) };
    // After all those rounds a guard still fires, once its value is raised.
    await fire(ask, [SERVICES - 1], OVERRIDDEN.length + 1);
    return measured;
  });
  const others = await otherRounds(folder, fleets, rounds);
  const { idle, calls } = times;
  const [early, late] = [memory[0], memory.at(-1)];
  const kinds = {
    'no guard holds': idle,
    [`the same, in a daemon's first ${FIRST_ROUNDS} idle rounds`]: first,
    ...others,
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
        'Of loading and planning': `${((100 * each.cpu) / calls.cpu).toFixed(1)}%`,
      })),
      memory.map(({ rounds: count, heap, rss }) => ({
        'Further rounds': count.toLocaleString('en'),
        'Heap (MiB)': heap.toFixed(2),
        'Resident (MiB)': rss.toFixed(0),
      })),
    ],
    targets: [
      ...Object.entries(COLD).map(([key, name]) => ({
        what: `${name}, in idle rounds`,
        value: Math.min(times[key].cpu / idle.cpu, times[key].wall / idle.wall),
        least: LEAST_RATIO,
      })),
      { what: 'KiB more heap after 10,000 rounds', value: (late.heap - early.heap) * 1024, most: MOST_HEAP_GROWTH_KIB },
      {
        what: 'percent more resident memory after 10,000 rounds',
        value: 100 * (late.rss / early.rss - 1),
        most: MOST_RSS_GROWTH_PERCENT,
      },
    ],
  };
}
