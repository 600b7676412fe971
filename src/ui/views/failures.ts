import { groupBy } from '../../collections/index.js';
import type { ApplyResult } from '../../plan/run.js';
import { line, styled, type Line } from '../text/line.js';
import { GAP, layOut, MARGIN, TAIL_ROOM } from '../text/table.js';
import { indented } from '../text/wrap.js';
import { firstNames } from './phrases.js';
import { stepCells, vmsOf } from './step.js';

/** An error's first line says what happened, and the others, such as the end of a log, add detail. */
export function errorLines(error: string): Line[] {
  return error
    .trim()
    .split(/\r?\n/)
    .map((text) => line(text.replaceAll('\t', '  ').trimEnd()));
}

/** Every error in full, for this is the only place that has it; one that several steps share is shown once. */
export function failureLines(failed: ApplyResult['failed'], width: number): Line[] {
  const entries = [...groupBy(failed, ({ error }) => error.trim())].flatMap(([error, [first, ...others]]) => {
    if (!first) return [];
    const [tail = [], ...detail] = errorLines(error);
    const vms = vmsOf(others.map(({ step }) => step));
    if (vms.length > 0) detail.push(styled('muted', `the same for ${firstNames(vms, 8)}`));
    return [{ cells: stepCells(first.step, styled('harm', '✗')), tail, detail }];
  });
  const draw = layOut(entries, width, TAIL_ROOM);
  return entries.flatMap((entry) => [
    ...draw(entry),
    ...entry.detail.flatMap((each) => indented(each, width, MARGIN + GAP)),
  ]);
}
