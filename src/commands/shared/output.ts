import type { SolveProgress } from '../../plan/index.js';
import type { Screen } from '../../ui/index.js';

export function printJson(document: unknown, inOneLine = false): void {
  process.stdout.write(`${JSON.stringify(document, null, inOneLine ? undefined : 2)}\n`);
}

/** With `--json`, only the screen's `problems`, which go to stderr, may be used. */
export async function screenFor({ json }: { json: boolean }): Promise<Screen> {
  const { openScreen, plainScreen } = await import('../../ui/index.js');
  return json ? plainScreen(process) : openScreen(process);
}

/** Passes `work` a way to report progress only where somebody can see it. */
export function showingProgress<Result>(
  screen: Screen,
  { json }: { json: boolean },
  work: (report: ((progress: SolveProgress) => void) | undefined) => Promise<Result>,
): Promise<Result> {
  return json || !process.stdout.isTTY ? work(undefined) : screen.working('planning', work);
}
