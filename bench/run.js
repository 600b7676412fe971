// `npm run bench [-- --rounds N --only SUITE]` prints the figures of docs/performance.md. A missed target fails it.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { allocate } from './allocate.js';
import { constraints } from './constraints.js';
import { language } from './language.js';

/** Each gives a `table`, `targets` that have a `least` or a `most`, and perhaps sentences on `missing` peers. */
const SUITES = { language, constraints, allocate };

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

function report({ table, targets, missing = [] }) {
  console.log(`\n${markdownTable(table)}\n`);
  for (const { what, value, least, most } of targets) {
    const [isMet, limit] =
      least === undefined ? [value <= most, `at most ${most}`] : [value >= least, `at least ${least}`];
    console.log(`${isMet ? 'met   ' : 'MISSED'}  ${what}: ${value.toFixed(1)}, ${limit}`);
    if (!isMet) process.exitCode = 1;
  }
  for (const sentence of missing) console.log(sentence);
}

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '5' }, only: { type: 'string' } } });
const rounds = Number(values.rounds);
const names = Object.keys(SUITES).filter((name) => name === (values.only ?? name));
if (!Number.isInteger(rounds) || rounds < 1) refuse('--rounds takes a whole number from 1');
if (names.length === 0) refuse(`--only takes one of ${Object.keys(SUITES).join(', ')}`);

const folder = mkdtempSync(join(tmpdir(), 'sf-bench-'));
try {
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}, median of ${rounds}`);
  for (const name of names) report(await SUITES[name]({ folder, rounds }));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
