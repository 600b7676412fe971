import { counted, Failure, type Span } from '../diagnostics/index.js';

/** docs/language.md lists these. */
export const LIMITS = {
  nesting: 200,
  includeDepth: 50,
  /** In attributes. */
  expansion: 5_000_000,
  extent: 100_000,
  stringLength: 10_000_000,
  /** In characters. */
  printedSize: 200_000_000,
  problems: 100,
} as const;

/** Everything that walks the tree by recursion relies on this check. */
export function checkNesting(depth: number, span: Span): void {
  if (depth <= LIMITS.nesting) return;
  throw Failure.of(`this is nested deeper than the limit of ${counted(LIMITS.nesting, 'level')}`, {
    span,
    hint: 'put the parts side by side, and join them with links',
  });
}

/** Stops a short description from growing without bound, as when each template holds two copies of the last. */
export class Budget {
  private left: number = LIMITS.expansion;

  spend(attributes: number, span: Span): void {
    this.left -= attributes;
    if (this.left >= 0) return;
    throw Failure.of(`the description expands beyond the limit of ${counted(LIMITS.expansion, 'attribute')}`, {
      span,
      hint: 'look for templates, includes or arrays that multiply one another',
    });
  }
}
