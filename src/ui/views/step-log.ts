import type { Step } from '../../plan/plan.js';
import type { StepEvent } from '../../plan/run.js';
import { BLANK, line, styled, type Line } from '../text/line.js';
import { layOut, type Row } from '../text/table.js';
import { errorLines } from './failures.js';
import { duration } from './phrases.js';
import { stepCells } from './step.js';

const TAIL_ROOM = 16;

export const STOPPING = styled('caution', 'Interrupted: stopping after the running steps. Ctrl-C again stops at once.');

/** Draws the steps of one run in columns that stay put from its first line to its last. */
export class StepLog {
  private readonly draw: (row: Row) => Line[];

  constructor(steps: readonly Step[], width: number) {
    const rows = steps.map((step) => ({ cells: stepCells(step) }));
    this.draw = layOut(rows, width, TAIL_ROOM);
  }

  /** Two lines at most, on which the tail at least begins, however long the names. */
  briefRow(step: Step, mark: Line, tail: Line): Line[] {
    const linesOfNames = this.row(step, mark, BLANK).length;
    return this.row(step, mark, tail).filter((_, index) => index === 0 || index === linesOfNames);
  }

  private row(step: Step, mark: Line, tail: Line): Line[] {
    return this.draw({ cells: stepCells(step, mark), tail });
  }

  /** What an event leaves in the log for good. */
  entry(event: StepEvent): Line[] {
    switch (event.type) {
      case 'started':
        return this.row(event.step, styled('muted', '·'), styled('muted', 'started'));
      case 'progress':
        return this.briefRow(event.step, styled('muted', '·'), styled('muted', event.text));
      case 'retrying': {
        const again = styled('caution', `again in ${duration(event.seconds)}:`);
        return this.row(event.step, styled('caution', '!'), line(again, ' ', errorLines(event.error)[0] ?? BLANK));
      }
      case 'done':
        return this.row(event.step, styled('good', '✓'), styled('muted', `done in ${duration(event.seconds)}`));
      case 'failed': {
        const failure = styled('harm', `failed after ${duration(event.seconds)}:`);
        return this.row(event.step, styled('harm', '✗'), line(failure, ' ', errorLines(event.error)[0] ?? BLANK));
      }
    }
  }
}
