import { counted, figure } from '../../diagnostics/index.js';
import type { Step } from '../../plan/plan.js';
import type { ApplyResult } from '../../plan/run.js';
import { line, paragraphs, styled, type Line } from '../text/line.js';
import { failureLines } from './failures.js';
import { Page } from './page.js';
import { duration } from './phrases.js';
import { byAction, stepCells, vmsOf } from './step.js';

function achieved(done: readonly Step[]): string {
  const parts = byAction(done).map(({ action, steps }) => `${figure(vmsOf(steps).length)} ${action}d`);
  return parts.join(', ') || 'no step finished';
}

export function applySummary(result: ApplyResult, width: number): Line[] {
  const { done, failed, heldBack, interrupted, halted } = result;
  const page = new Page(width);
  const took = duration(result.seconds);
  if (failed.length === 0 && heldBack.length === 0)
    return page.prose(styled('good', `Done in ${took}:`), ` ${achieved(done)}.`);

  const outcome = [
    achieved(done),
    ...(failed.length > 0 ? [`${counted(failed.length, 'step')} failed`] : []),
    ...(heldBack.length > 0 ? [`${figure(heldBack.length)} held back`] : []),
  ];
  const stopped = halted === undefined ? 'the run was stopped' : 'state could not be written';
  const why = interrupted || halted !== undefined ? stopped : 'an earlier step failed';
  return paragraphs(
    failed.length > 0 ? [...page.prose(styled('strong', 'Failed')), ...failureLines(failed, width)] : [],
    page.section(line(styled('strong', 'Held back'), styled('muted', ` (${why})`)), heldBack, (step) => ({
      cells: stepCells(step),
    })),
    [
      ...page.prose(
        interrupted ? styled('caution', `Stopped after ${took}:`) : styled('harm', `Incomplete after ${took}:`),
        ` ${outcome.join('; ')}.`,
      ),
      ...page.prose(
        failed.length > 0 || halted !== undefined ? 'Mend the cause and run' : 'Run',
        ' the command again to finish the rest.',
      ),
    ],
  );
}
