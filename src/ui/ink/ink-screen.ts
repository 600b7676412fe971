import { noticingInterrupt } from '../interrupt.js';
import { plainScreen } from '../plain-screen.js';
import { readAnswer } from '../read-answer.js';
import type { Screen } from '../screen.js';
import { columnsOf, type Terminal } from '../terminal.js';
import { BLANK, line, styled, type Line } from '../text/line.js';
import { wrap } from '../text/wrap.js';
import { ApplyProgress } from '../views/apply-progress.js';
import { applySummary } from '../views/apply-summary.js';
import { planLines } from '../views/plan-view.js';
import { questionLine } from '../views/question.js';
import { spinner } from '../views/spinner.js';
import { statusLines } from '../views/status-view.js';
import { SLOW_MS, workingLines, type Work } from '../views/working-view.js';
import { Animation } from './animation.js';
import { Stage } from './stage.js';

export function inkScreen(terminal: Terminal): Screen {
  const plain = plainScreen(terminal);
  const stage = new Stage(terminal);
  const width = (): number => columnsOf(terminal.stdout);
  let underWay: ApplyProgress | undefined;
  return {
    canAsk: plain.canAsk,
    plan: (view) => stage.draw(planLines(view, width())),
    status: (view) => stage.draw(statusLines(view, width())),

    problems(problems) {
      if (problems.length === 0) return;
      // The process may exit before the next frame, so what the live area knows is written down first.
      if (underWay) stage.draw([...underWay.takeFinished(), ...underWay.unfinished(), BLANK]);
      stage.clear();
      plain.problems(problems);
    },

    say(text) {
      stage.clear();
      plain.say(text);
    },

    async working(activity, run) {
      const work: Work = { activity };
      const animation = new Animation(
        (elapsed) => stage.sketch(workingLines(work, spinner(elapsed), elapsed, width())),
        SLOW_MS,
      );
      try {
        return await run((progress) => {
          work.progress = progress;
          animation.tick();
        });
      } finally {
        animation.stop();
        stage.clear();
      }
    },

    async confirm(question) {
      if (!plain.canAsk) return false;
      const asking = (answer: Line): Line[] => [BLANK, ...wrap(line(questionLine(question), ' ', answer), width())];
      const yes = await readAnswer(terminal.stdin, (typed) =>
        stage.draw([], asking(line(typed, styled('active', '█')))),
      );
      stage.draw(asking(yes ? styled('good', 'yes') : styled('caution', 'no')));
      return yes;
    },

    async applying(steps, run) {
      const progress = new ApplyProgress(steps, width());
      underWay = progress;
      if (steps.length > 0) plain.say('');
      const animation = new Animation((elapsed) =>
        stage.draw(progress.takeFinished(), progress.live(elapsed, width(), stage.height)),
      );
      const result = await noticingInterrupt(
        () => (progress.stopping = true),
        () =>
          run((event) => {
            progress.record(event, animation.elapsed);
            animation.tick();
          }),
      ).finally(() => {
        underWay = undefined;
        animation.stop();
        stage.draw(progress.takeFinished());
      });
      stage.draw([BLANK, ...applySummary(result, width())]);
      return result;
    },
  };
}
