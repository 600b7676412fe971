// `sf plan --json` on generated fleets: how it scales, what the model's format costs, and how fast it starts.
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { sideBySide } from '../measure.js';
import { FAMILIES, grown } from './families.js';
import { FORMATS } from './formats.js';
import {
  CLI,
  count,
  LONG_SECONDS,
  planner,
  planOf,
  scoreText,
  SEED,
  statusTarget,
  timeColumns,
  writeFleet,
  yardstick,
} from './runs.js';

const EXAMPLE = new URL('../../examples/three-tier', import.meta.url);
const [SMALL, LARGE] = [500, 5000];
const MOST_TIME_GROWTH = 15;
const MOST_MEMORY_GROWTH = 10;
const MOST_MIB = 1024;
const MOST_TIMES_JSON = 4;
const MOST_TIMES_IDLE = 6;

async function scaling({ name, generate, isImpossible }, { folder, rounds }) {
  const fleets = [SMALL, LARGE].map((hosts) => {
    const fleet = generate(hosts, SEED);
    const files = writeFleet(fleet, join(folder, `${generate.name}-${hosts}`));
    return { hosts, vms: Object.keys(fleet.model.vms).length, contenders: [planner(files), yardstick(files)] };
  });
  const measured = await sideBySide(
    fleets.flatMap(({ contenders }) => contenders),
    rounds,
    LONG_SECONDS,
  );
  const runs = fleets.map(({ hosts, vms, contenders }, index) => {
    const [sf, baseline] = measured.slice(2 * index);
    return { hosts, vms, sf, baseline, plan: planOf(contenders[0]) };
  });
  const [small, large] = runs.map(({ sf }) => sf);
  return {
    rows: runs.map(({ hosts, vms, sf, baseline, plan }) => ({
      Fleet: name,
      Hosts: count(hosts),
      VMs: count(vms),
      Status: plan.status,
      Migrations: scoreText(plan.score),
      Bound: scoreText(plan.bound),
      ...timeColumns(sf, baseline),
    })),
    targets: [
      ...runs.map(({ hosts, plan }) => statusTarget(`${name}, ${count(hosts)} hosts`, plan, isImpossible)),
      { what: `${name}: growth of time`, value: large.seconds / small.seconds, most: MOST_TIME_GROWTH },
      { what: `${name}: growth of memory`, value: large.peakMiB / small.peakMiB, most: MOST_MEMORY_GROWTH },
      { what: `${name}: peak MiB`, value: large.peakMiB, most: MOST_MIB },
    ],
  };
}

async function formats({ folder, rounds }) {
  const [fleet, endings] = [grown(LARGE, SEED), Object.keys(FORMATS)];
  const contenders = endings.map((ending) => planner(writeFleet(fleet, join(folder, 'formats'), ending)));
  const measured = await sideBySide(contenders, rounds, LONG_SECONDS);
  const plans = contenders.map(planOf);
  if (!plans.every((plan) => isDeepStrictEqual(plan, plans[0]))) throw new Error('the formats gave different plans');
  const json = measured[endings.indexOf('json')];
  const runs = measured.map((run, index) => ({
    ...run,
    name: `fleet.${endings[index]}`,
    ratio: run.seconds / json.seconds,
  }));
  return {
    rows: runs.map(({ name, seconds, ratio, peakMiB }) => ({
      [`${count(LARGE)} hosts in`]: `\`${name}\``,
      '`sf` (s)': seconds.toFixed(2),
      'Times JSON': ratio.toFixed(1),
      'Peak (MiB)': peakMiB.toFixed(0),
    })),
    targets: runs
      .filter(({ name }) => name !== 'fleet.json')
      .flatMap(({ name, ratio, peakMiB }) => [
        { what: `${name}: times JSON`, value: ratio, most: MOST_TIMES_JSON },
        { what: `${name}: peak MiB`, value: peakMiB, most: MOST_MIB },
      ]),
  };
}

async function startUp({ folder, rounds }) {
  const copy = join(folder, 'example');
  // Without the state and the VMs of any earlier use of the example.
  cpSync(EXAMPLE, copy, { recursive: true, filter: (path) => !basename(path).startsWith('.') });
  const models = ['fleet.yaml', 'fleet.sf'];
  const contenders = [['-e', '0'], ...models.map((model) => [CLI, 'plan', join(copy, model), '--json'])];
  const output = join(folder, 'example.out');
  const [idle, ...measured] = await sideBySide(
    contenders.map((args) => ({ args, output, isBare: true })),
    rounds,
  );
  const ratios = measured.map(({ seconds }) => seconds / idle.seconds);
  return {
    rows: models.map((model, index) => ({
      '6 hosts in': `\`${model}\``,
      '`sf` (s)': measured[index].seconds.toFixed(3),
      '`node -e 0` (s)': idle.seconds.toFixed(3),
      Ratio: ratios[index].toFixed(1),
    })),
    targets: models.map((model, index) => ({
      what: `the example's ${model}: times \`node -e 0\``,
      value: ratios[index],
      most: MOST_TIMES_IDLE,
    })),
  };
}

export async function placement(settings) {
  const families = [];
  for (const family of FAMILIES) families.push(await scaling(family, settings));
  const others = [await formats(settings), await startUp(settings)];
  return {
    tables: [families.flatMap(({ rows }) => rows), ...others.map(({ rows }) => rows)],
    targets: [...families, ...others].flatMap(({ targets }) => targets),
  };
}
