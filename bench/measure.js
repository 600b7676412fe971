// Times whole Node processes side by side.
import { closeSync, openSync } from 'node:fs';
import { execa } from 'execa';

const REPORT_PEAK = new URL('report-peak.js', import.meta.url).href;

/** A contender has the `args` of `node`, and the file that takes its `output`. */
async function runOnce({ args, output }) {
  const stdout = openSync(output, 'w');
  try {
    const { durationMs, stdio } = await execa(process.execPath, ['--import', REPORT_PEAK, ...args], {
      stdio: ['ignore', stdout, 'inherit', 'pipe'],
    });
    return { seconds: durationMs / 1000, peakMiB: Number(stdio[3]) / 1024 };
  } finally {
    closeSync(stdout);
  }
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Contenders take turns, so that a busy moment slows them all. Gives each one's median time and highest peak. */
export async function sideBySide(contenders, rounds) {
  const runs = contenders.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, contender] of contenders.entries()) runs[index].push(await runOnce(contender));
  return runs.map((each) => ({
    seconds: median(each.map(({ seconds }) => seconds)),
    peakMiB: Math.max(...each.map(({ peakMiB }) => peakMiB)),
  }));
}
