// `npm run bench [-- --rounds N]` prints the figures of docs/performance.md, and fails if a target is missed.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { language } from './language.js';

function markdownTable(rows) {
  const headings = Object.keys(rows[0]);
  const widths = headings.map((heading) => Math.max(heading.length, ...rows.map((row) => row[heading].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [headings, widths.map((width) => '-'.repeat(width)), ...rows.map(Object.values)].map(line).join('\n');
}

const rounds = Number(parseArgs({ options: { rounds: { type: 'string', default: '5' } } }).values.rounds);
if (!Number.isInteger(rounds) || rounds < 1) {
  console.error('error: --rounds takes a whole number from 1');
  process.exit(1);
}

const folder = mkdtempSync(join(tmpdir(), 'sf-bench-'));
try {
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}, median of ${rounds}\n`);
  const { table, targets } = await language({ folder, rounds });
  console.log(`${markdownTable(table)}\n`);
  for (const { what, value, most } of targets) {
    console.log(`${value <= most ? 'met   ' : 'MISSED'}  ${what}: ${value.toFixed(1)}, at most ${most}`);
    if (value > most) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
