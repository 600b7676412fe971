import { quoted, warning, type Span } from '../../diagnostics/index.js';
import { isCheck, isLazy, isSound } from '../../language/index.js';
import type { Attribute, Component, Description, Report } from '../../language/index.js';

export function isWaitingCheck({ value, written }: Attribute): boolean {
  return isLazy(value) && isCheck(written);
}

/** A plan is the run time that a dynamic check waits for. */
export function settleWaitingChecks(scope: Component, description: Description): void {
  for (const attribute of scope.attributes)
    if (isWaitingCheck(attribute) && isSound(attribute)) description.force(attribute);
}

/** Only `sfConfig` is evaluated, so a check beside it guards nothing. One in an included file may be for others. */
export function warnOfIdleChecks(file: Component, used: ReadonlySet<Span>, report: Report): void {
  for (const { written, value, declared } of file.attributes) {
    const { name, nameSpan: span } = declared;
    if (value !== undefined || span.file.includedAt || used.has(span) || !isCheck(written)) continue;
    const hint = 'move it into `sfConfig`, or extend it there';
    report.problems.push(warning(`the check ${quoted(name)} is never made`, { span, hint }));
  }
}
