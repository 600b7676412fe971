import { counted, figure, listed } from '../../diagnostics/index.js';
import type { Score, SolveProgress } from '../../plan/plan.js';
import { DOT, joined, line, styled, type Line } from '../text/line.js';
import { table } from '../text/table.js';
import { wrap } from '../text/wrap.js';
import { duration } from './phrases.js';
import { SOFT_PRIORITIES } from './proof.js';

/** Work that ends sooner than this is never shown, so that quick runs do not flicker. */
export const SLOW_MS = 300;

export interface Work {
  readonly activity: string;
  progress?: SolveProgress;
}

function inWords(score: Score): string {
  const migrations = counted(score.migrations, 'migration');
  const broken = SOFT_PRIORITIES.filter((priority) => score[priority] > 0);
  if (broken.length === 0) return migrations;
  const rules = listed(broken.map((priority) => `${figure(score[priority])} ${priority}`));
  return `${rules} ${score.high + score.medium + score.low === 1 ? 'rule' : 'rules'} broken, ${migrations}`;
}

export function workingLines({ activity, progress }: Work, mark: Line, elapsedMs: number, width: number): Line[] {
  const title = joined(
    [line(activity), line(progress?.activity ?? ''), styled('muted', duration(elapsedMs / 1000))],
    DOT,
  );
  const heading = wrap(line(mark, ' ', title), width, 2);
  if (!progress) return heading;
  const rows = [
    { cells: [styled('muted', 'best so far')], tail: line(progress.best ? inWords(progress.best) : 'no plan yet') },
    { cells: [styled('muted', 'lower bound')], tail: line(inWords(progress.bound)) },
  ];
  return [...heading, ...table(rows, width)];
}
