import { figure } from '../../diagnostics/index.js';
import type { Step } from '../../plan/plan.js';
import type { StepEvent } from '../../plan/run.js';
import { BLANK, DOT, joined, line, lineWidth, spaces, styled, type Line } from '../text/line.js';
import { GAP, MARGIN } from '../text/table.js';
import { clipped, wrap } from '../text/wrap.js';
import { bar } from './bar.js';
import { duration } from './phrases.js';
import { spinner } from './spinner.js';
import { StepLog, STOPPING } from './step-log.js';

const MOST_RUNNING_LINES = 12;

interface Running {
  readonly step: Step;
  readonly since: number;
  text: string;
}

/** Follows a run's events, and says what the screen shows of it at any moment. Times are in milliseconds. */
export class ApplyProgress {
  stopping = false;
  private readonly log: StepLog;
  private readonly running = new Map<string, Running>();
  private finishedLines: Line[] = [];
  private done = 0;
  private failed = 0;

  constructor(
    private readonly steps: readonly Step[],
    width: number,
  ) {
    this.log = new StepLog(steps, width);
  }

  record(event: StepEvent, elapsed: number): void {
    const { step } = event;
    if (event.type === 'started') {
      this.running.set(step.id, { step, since: elapsed, text: '' });
    } else if (event.type === 'progress') {
      const running = this.running.get(step.id);
      if (running) running.text = event.text;
    } else {
      if (event.type !== 'retrying') {
        this.running.delete(step.id);
        this[event.type]++;
      }
      for (const each of this.log.entry(event)) this.finishedLines.push(each);
    }
  }

  /** The lines of the steps that have ended since the last call. */
  takeFinished(): Line[] {
    const lines = this.finishedLines;
    this.finishedLines = [];
    return lines;
  }

  /** The steps under way, in lines that stay true once they are no longer redrawn. */
  unfinished(): Line[] {
    return [...this.running.values()].flatMap(({ step }) => this.log.entry({ type: 'started', step }));
  }

  /** At most `height` lines; when they are too few, the totals at the bottom are the last to go. */
  live(elapsed: number, width: number, height: number): Line[] {
    const footer = [BLANK, this.totals(elapsed, width), ...(this.stopping ? wrap(STOPPING, width) : [])];
    const room = Math.min(MOST_RUNNING_LINES, height - footer.length);
    const lines: Line[] = [];
    let left = this.running.size;
    for (const { step, since, text } of this.running.values()) {
      const tail = joined([styled('muted', duration((elapsed - since) / 1000)), line(text)], DOT);
      const row = this.log.briefRow(step, spinner(elapsed), tail);
      if (lines.length + row.length + (left > 1 ? 1 : 0) > room) break;
      lines.push(...row);
      left--;
    }
    if (left > 0) lines.push(line(spaces(MARGIN), styled('muted', `and ${figure(left)} more running`)));
    return [...lines, ...footer].slice(-height).map((each) => clipped(each, width));
  }

  private totals(elapsed: number, width: number): Line {
    const total = this.steps.length;
    const facts = joined(
      [
        line(`${figure(this.done)} of ${figure(total)} done`),
        this.failed > 0 && styled('harm', `${figure(this.failed)} failed`),
        styled('muted', duration(elapsed / 1000)),
      ],
      DOT,
    );
    const barWidth = Math.max(0, Math.min(24, width - MARGIN - GAP - lineWidth(facts)));
    const share = (this.done + this.failed) / Math.max(1, total);
    return line(spaces(MARGIN), barWidth > 1 && line(bar(share, barWidth, 'active'), spaces(GAP)), facts);
  }
}
