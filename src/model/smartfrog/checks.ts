import { quoted, warning, type Span } from '../../diagnostics/index.js';
import { is, isCheck, isLazy, isPolicy, isSound } from '../../language/index.js';
import type { Attribute, Component, Description, Report, Vector } from '../../language/index.js';

export function isWaitingCheck({ value, written }: Attribute): boolean {
  return isLazy(value) && isCheck(written);
}

/** A plan is the run time that a dynamic check waits for. */
export function settleWaitingChecks(fleet: Component, description: Description): void {
  const reached = new Set<Component | Vector>([fleet]);
  const reach = (value: Attribute['value']): void => {
    if ((is('component', value) && value.attributes.length > 0) || is('vector', value)) reached.add(value);
  };
  for (const whole of reached) {
    if (whole.kind === 'vector') for (const { value } of whole.items) reach(value);
    else
      for (const attribute of whole.attributes) {
        if (isWaitingCheck(attribute) && isSound(attribute)) description.force(attribute);
        reach(attribute.value);
      }
  }
}

/** Only `sfConfig` is evaluated, so a check beside it guards nothing. One in an included file may be for others. */
export function warnOfIdleChecks(file: Component, used: ReadonlySet<Span>, report: Report): void {
  for (const { written, value, declared } of file.attributes) {
    const { name, nameSpan: span } = declared;
    const noun = isCheck(written) ? 'check' : isPolicy(written) ? 'policy' : undefined;
    if (value !== undefined || span.file.includedAt || used.has(span) || !noun) continue;
    const hint = 'move it into `sfConfig`, or extend it there';
    report.problems.push(
      warning(`the ${noun} ${quoted(name)} is never ${noun === 'check' ? 'made' : 'run'}`, { span, hint }),
    );
  }
}
