import { readStart } from '../../diagnostics/index.js';

/** The first entry of every plan file, whatever its version. */
export const PLAN_HEADING = { $format: 'sf plan' } as const;

const START_BYTES = 1024;
const SAVED = /^\s*\{\s*"\$format"\s*:\s*"sf plan"/;
const PRINTED = /^\s*\{\s*"version"\s*:\s*\d+\s*,\s*"status"\s*:\s*"(optimal|feasible|infeasible|unknown)"/;

/** `printed` is the output of `plan --json`. The start is enough, so a file that was cut short is still known. */
export function kindOfPlan(start: string): 'saved' | 'printed' | undefined {
  if (SAVED.test(start)) return 'saved';
  return PRINTED.test(start) ? 'printed' : undefined;
}

/** Undefined for all but a regular file that can be read. */
export function kindOfPlanAt(path: string): ReturnType<typeof kindOfPlan> {
  return kindOfPlan(readStart(path, START_BYTES) ?? '');
}
