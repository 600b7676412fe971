import { counted, figure, formatProblem, type Paint, type Problem } from '../diagnostics/index.js';
import { returnToMargin, takesColour, type Terminal } from './terminal.js';
import type { Role } from './text/line.js';
import { paintText } from './text/paint.js';

const MOST_PROBLEMS = 50;
const ROLES: Record<Parameters<Paint>[0], Role> = {
  error: 'harm',
  warning: 'caution',
  place: 'strong',
  frame: 'muted',
  hint: 'active',
};

function problemReport(problems: readonly Problem[], colour: boolean): string {
  const errors = problems.filter((problem) => problem.severity === 'error');
  const warnings = problems.filter((problem) => problem.severity === 'warning');
  // A flood of warnings must not push out the error that ended the run.
  const shown = problems.length > MOST_PROBLEMS ? [...errors, ...warnings].slice(0, MOST_PROBLEMS) : problems;
  const blocks = shown.map((problem) => formatProblem(problem, (role, text) => paintText(ROLES[role], text, colour)));
  if (shown.length < problems.length) blocks.push(`and ${figure(problems.length - shown.length)} more`);
  if (problems.length > 1) {
    const counts = [
      ...(errors.length > 0 ? [counted(errors.length, 'error')] : []),
      ...(warnings.length > 0 ? [counted(warnings.length, 'warning')] : []),
    ];
    blocks.push(paintText('strong', `${counts.join(' and ')}.`, colour));
  }
  return blocks.map((block) => `${block}\n`).join('\n');
}

export function showProblems({ stderr, env }: Pick<Terminal, 'stderr' | 'env'>, problems: readonly Problem[]): void {
  if (problems.length === 0) return;
  returnToMargin(stderr);
  stderr.write(problemReport(problems, takesColour(stderr, env)));
}
