// What the placement suites share: the processes that they time, and how they read and show a plan.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { FORMATS } from './formats.js';

export const CLI = fileURLToPath(new URL('../../bin/run.js', import.meta.url));
export const SEED = 1;

/** A run that takes longer has met a time limit, or nearly, and another would tell nothing new. */
export const LONG_SECONDS = 15;

const PARSE_FILES = `process.argv.slice(1).forEach((file) => JSON.parse(fs.readFileSync(file, 'utf8')))`;

export function writeFleet({ model, running }, stem, format = 'json') {
  const files = { model: `${stem}.${format}`, snapshot: `${stem}.snapshot.json` };
  writeFileSync(files.model, FORMATS[format](model));
  writeFileSync(files.snapshot, JSON.stringify({ vms: running }));
  return files;
}

export const planner = ({ model, snapshot }, ...flags) => ({
  args: [CLI, 'plan', model, '--from', snapshot, '--json', ...flags],
  output: `${model}.plan`,
  errors: `${model}.errors`,
});

export const yardstick = ({ model, snapshot }) => ({
  args: ['-e', PARSE_FILES, model, snapshot],
  output: `${model}.parsed`,
  isBare: true,
});

/** The answer of the planner's last run. A refused model or a crash is no answer, and ends the benchmark. */
export function planOf({ args, output, errors }) {
  const text = readFileSync(output, 'utf8');
  const plan = text && JSON.parse(text);
  if (!plan || plan.status === 'error')
    throw new Error(`sf ${args.slice(1).join(' ')} failed\n${readFileSync(errors, 'utf8')}`);
  return plan;
}

export const hasPlacement = ({ status }) => status === 'optimal' || status === 'feasible';

export const statusTarget = (name, { status }, isImpossible) => ({
  what: `${name}: status`,
  value: status,
  oneOf: isImpossible ? ['infeasible'] : ['optimal', 'feasible'],
});

export const count = (number) => number?.toLocaleString('en') ?? '';

/** The migrations of a score or a bound, after its broken high, medium and low rules if there are any. */
export function scoreText(score) {
  if (!score) return '';
  const broken = [score.high, score.medium, score.low];
  return `${broken.some(Boolean) ? `${broken.join('/')}, ` : ''}${count(score.migrations)}`;
}

export const timeColumns = (sf, baseline) => ({
  '`sf` (s)': sf.seconds.toFixed(2),
  'Yardstick (s)': baseline.seconds.toFixed(2),
  Ratio: (sf.seconds / baseline.seconds).toFixed(1),
  'Peak (MiB)': sf.peakMiB.toFixed(0),
});
