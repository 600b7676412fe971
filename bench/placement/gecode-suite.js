// `sf plan --json` beside Gecode, on generated fleets that are small enough for it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, sideBySide } from '../measure.js';
import { agree, finalScore } from './agreement.js';
import { FAMILIES } from './families.js';
import { hasMiniZinc, solveWithGecode, toMiniZinc } from './minizinc.js';
import { hasPlacement, planner, planOf, scoreText, SEED, statusTarget, writeFleet } from './runs.js';

const SIZES = [6, 20, 50, 100];
const LIMIT_SECONDS = 20;
const MOST_ROUNDS = 3;
/** A longer run is not repeated. */
const LONG_SECONDS = 3;

async function measureFleet(fleet, { folder, rounds }) {
  const stem = join(folder, 'gecode');
  const ours = planner(writeFleet(fleet, stem), '--time-limit', `${LIMIT_SECONDS}`);
  writeFileSync(`${stem}.mzn`, toMiniZinc(fleet));
  const [sfRuns, gecodeRuns] = [[], []];
  const isQuick = ([first]) => first === undefined || first.seconds <= LONG_SECONDS;
  for (let round = 0; round < Math.min(rounds, MOST_ROUNDS); round++) {
    if (isQuick(sfRuns)) sfRuns.push(...(await sideBySide([ours], 1)));
    if (isQuick(gecodeRuns)) gecodeRuns.push(await solveWithGecode(`${stem}.mzn`, LIMIT_SECONDS));
  }
  const medianOf = (runs, time) => median(runs.map((run) => run[time]));
  const plan = planOf(ours);
  return {
    sf: {
      status: plan.status,
      score: hasPlacement(plan) ? finalScore(plan, fleet.running) : undefined,
      migrations: plan.score?.migrations,
      seconds: medianOf(sfRuns, 'seconds'),
    },
    peer: {
      ...gecodeRuns[0],
      seconds: medianOf(gecodeRuns, 'seconds'),
      solveSeconds: medianOf(gecodeRuns, 'solveSeconds'),
    },
  };
}

function answerText({ status, score, migrations = score?.migrations }) {
  if (!score) return status;
  const detours = migrations - score.migrations;
  return `${status}: ${scoreText(score)}${detours > 0 ? ` + ${detours}` : ''}`;
}

export async function gecode(settings) {
  if (!(await hasMiniZinc()))
    return {
      missing: ['Gecode was not compared on placement, because there is no `minizinc`; Debian has it in minizinc.'],
    };
  const runs = [];
  for (const { name, generate, isImpossible } of FAMILIES)
    for (const hosts of SIZES) {
      const { sf, peer } = await measureFleet(generate(hosts, SEED), settings);
      if (!agree(sf, peer))
        throw new Error(`on ${name}, ${hosts} hosts, sf says "${answerText(sf)}" and Gecode "${answerText(peer)}"`);
      runs.push({ name, hosts, isImpossible, sf, peer });
      if (peer.status === 'unknown') break;
    }
  return {
    table: runs.map(({ name, hosts, sf, peer }) => ({
      Fleet: name,
      Hosts: String(hosts),
      '`sf`': answerText(sf),
      Gecode: answerText(peer),
      '`sf` (s)': sf.seconds.toFixed(2),
      '`minizinc` (s)': peer.seconds.toFixed(2),
      'Gecode alone (s)': peer.solveSeconds?.toFixed(3) ?? '',
    })),
    targets: runs.map(({ name, hosts, isImpossible, sf }) => statusTarget(`${name}, ${hosts} hosts`, sf, isImpossible)),
  };
}
