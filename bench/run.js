// `npm run bench [-- --rounds N --only SUITE --published FOLDER --long]` prints the figures of docs/performance.md.
// A missed target fails it.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { allocate } from './allocate.js';
import { apply } from './apply.js';
import { constraints } from './constraints.js';
import { daemon } from './daemon/suite.js';
import { language } from './language.js';
import { gecode } from './placement/gecode-suite.js';
import { placement } from './placement/placement-suite.js';
import { published } from './placement/published-suite.js';

/**
 * Each gives a `table` or several `tables`, `targets` that have a `least`, a `most` or values to be `oneOf`, and perhaps
 * sentences on what is `missing`.
 */
const SUITES = { placement, published, gecode, apply, language, constraints, allocate, daemon };

function markdownTable(rows) {
  const headings = Object.keys(rows[0]);
  const widths = headings.map((heading) => Math.max(heading.length, ...rows.map((row) => row[heading].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [headings, widths.map((width) => '-'.repeat(width)), ...rows.map(Object.values)].map(line).join('\n');
}

function refuse(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

function judge({ value, least, most, oneOf }) {
  if (oneOf) return [oneOf.includes(value), `${value}, expected ${oneOf.join(' or ')}`];
  const figure = Number.isInteger(value) ? value : value.toFixed(1);
  return least === undefined
    ? [value <= most, `${figure}, at most ${most}`]
    : [value >= least, `${figure}, at least ${least}`];
}

function report({ table, tables = table ? [table] : [], targets = [], missing = [] }) {
  console.log();
  for (const rows of tables) console.log(`${markdownTable(rows)}\n`);
  for (const target of targets) {
    const [isMet, figures] = judge(target);
    console.log(`${isMet ? 'met   ' : 'MISSED'}  ${target.what}: ${figures}`);
    if (!isMet) process.exitCode = 1;
  }
  for (const sentence of missing) console.log(sentence);
}

const { values } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    only: { type: 'string' },
    published: { type: 'string' },
    long: { type: 'boolean' },
  },
});
const rounds = Number(values.rounds);
const names = Object.keys(SUITES).filter((name) => name === (values.only ?? name));
if (!Number.isInteger(rounds) || rounds < 1) refuse('--rounds takes a whole number from 1');
if (names.length === 0) refuse(`--only takes one of ${Object.keys(SUITES).join(', ')}`);
if (values.published !== undefined && !existsSync(values.published)) refuse(`there is no folder ${values.published}`);

const folder = mkdtempSync(join(tmpdir(), 'sf-bench-'));
try {
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}, median of ${rounds}`);
  if (process.env.NODE_EXTRA_CA_CERTS)
    console.log(
      'NODE_EXTRA_CA_CERTS is set. It slows the start of every `node`, which lowers the ratios to a baseline.',
    );
  for (const name of names)
    report(await SUITES[name]({ folder, rounds, instances: values.published, isLong: values.long }));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
