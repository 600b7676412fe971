// Times whole Node processes side by side.
import { closeSync, openSync } from 'node:fs';
import { execa } from 'execa';

const REPORT_PEAK = new URL('report-peak.js', import.meta.url).href;

/**
 * A contender has the `args` of `node`, and the file that takes its `output`. One that has a file for its `errors` may
 * fail. One that `isBare` reports no peak, because loading the reporter would slow a process that does next to nothing.
 */
async function runOnce({ args, output, errors, isBare = false }) {
  const stdout = openSync(output, 'w');
  try {
    const { durationMs, stdio } = await execa(process.execPath, isBare ? args : ['--import', REPORT_PEAK, ...args], {
      reject: errors === undefined,
      stdio: ['ignore', stdout, errors === undefined ? 'inherit' : { file: errors }, 'pipe'],
    });
    return { seconds: durationMs / 1000, peakMiB: Number(stdio[3]) / 1024 };
  } finally {
    closeSync(stdout);
  }
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/**
 * Contenders take turns, so that a busy moment slows them all. Gives each one's median time and highest peak. One whose
 * first run takes more than `longSeconds` is not run again.
 */
export async function sideBySide(contenders, rounds, longSeconds = Infinity) {
  const runs = contenders.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, contender] of contenders.entries())
      if (round === 0 || runs[index][0].seconds <= longSeconds) runs[index].push(await runOnce(contender));
  return runs.map((each) => ({
    seconds: median(each.map(({ seconds }) => seconds)),
    peakMiB: Math.max(...each.map(({ peakMiB }) => peakMiB)),
  }));
}
