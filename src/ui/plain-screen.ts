import { printable } from '../diagnostics/index.js';
import type { StepEvent } from '../plan/run.js';
import { noticingInterrupt } from './interrupt.js';
import { showProblems } from './problems.js';
import { readAnswer } from './read-answer.js';
import type { Screen } from './screen.js';
import { columnsOf, isTerminal, returnToMargin, takesColour, type Terminal } from './terminal.js';
import { BLANK, styled, type Line } from './text/line.js';
import { paint } from './text/paint.js';
import { wrap } from './text/wrap.js';
import { applySummary } from './views/apply-summary.js';
import { planLines } from './views/plan-view.js';
import { questionLine } from './views/question.js';
import { statusLines } from './views/status-view.js';
import { StepLog, STOPPING } from './views/step-log.js';
import { SLOW_MS, workingLines, type Work } from './views/working-view.js';

const REMINDER_MS = 10_000;

export function writeLines(stream: NodeJS.WriteStream, env: NodeJS.ProcessEnv, lines: readonly Line[]): void {
  const colour = takesColour(stream, env);
  stream.write(lines.map((each) => `${paint(each, colour)}\n`).join(''));
}

/** A log gets a step's first percentage, and other progress only once the step has long been silent. */
function progressFilter(): (event: StepEvent) => boolean {
  const lastLines = new Map<string, { time: number; hasFigure: boolean }>();
  return (event) => {
    const last = lastLines.get(event.step.id);
    const now = { time: performance.now(), hasFigure: event.type === 'progress' && /\d%/.test(event.text) };
    const isDue = !last || now.time - last.time >= REMINDER_MS || (now.hasFigure && !last.hasFigure);
    if (event.type === 'progress' && !isDue) return false;
    lastLines.set(event.step.id, now);
    return true;
  };
}

/** Writes each line once and never redraws: for pipes, logs and terminals that cannot do more. */
export function plainScreen({ stdin, stdout, stderr, env }: Terminal): Screen {
  const print = (lines: readonly Line[]): void => writeLines(stdout, env, lines);
  const canAsk = isTerminal(stdin) && isTerminal(stdout);
  return {
    canAsk,
    problems: (problems) => showProblems({ stderr, env }, problems),
    say: (text) => void stdout.write(`${printable(text)}\n`),
    plan: (view) => print(planLines(view, columnsOf(stdout))),
    status: (view) => print(statusLines(view, columnsOf(stdout))),

    async working(activity, run) {
      const work: Work = { activity };
      const began = performance.now();
      let due = SLOW_MS;
      const remind = (): void => {
        const elapsed = performance.now() - began;
        // Stdout may be carrying JSON, and only a person who is watching needs this.
        if (elapsed < due || !isTerminal(stderr)) return;
        due = elapsed + REMINDER_MS;
        writeLines(stderr, env, workingLines(work, styled('muted', '·'), elapsed, columnsOf(stderr)));
      };
      const timer = setInterval(remind, SLOW_MS).unref();
      try {
        return await run((progress) => {
          work.progress = progress;
          remind();
        });
      } finally {
        clearInterval(timer);
      }
    },

    async confirm(question) {
      if (!canAsk) return false;
      let shown: string | undefined;
      const yes = await readAnswer(stdin, (typed) => {
        if (shown === undefined) stdout.write(`\n${paint(questionLine(question), takesColour(stdout, env))} `);
        else stdout.write(typed.length < shown.length ? '\b \b' : typed.slice(shown.length));
        shown = typed;
      });
      stdout.write('\n');
      return yes;
    },

    async applying(steps, run) {
      const width = columnsOf(stdout);
      const log = new StepLog(steps, width);
      const isWorthALine = progressFilter();
      if (steps.length > 0) print([BLANK]);
      const result = await noticingInterrupt(
        () => {
          returnToMargin(stdout);
          print(wrap(STOPPING, width));
        },
        () =>
          run((event) => {
            if (isWorthALine(event)) print(log.entry(event));
          }),
      );
      print([BLANK, ...applySummary(result, width)]);
      return result;
    },
  };
}
