import { counted, Failure, type SourceFile, type Span } from '../diagnostics/index.js';

/** docs/language.md lists these. */
export const LIMITS = {
  nesting: 200,
  includeDepth: 50,
  /** In attributes. */
  expansion: 5_000_000,
  /** A description so long that this gives more than `expansion` may have that many. */
  attributesPerCharacter: 1 / 4,
  extent: 100_000,
  stringLength: 10_000_000,
  /** In characters. */
  printedSize: 200_000_000,
  problems: 100,
  solutions: 100_000,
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
  private limit: number = LIMITS.expansion;
  /** Backtracking sets it back. */
  spent = 0;
  private characters = 0;
  private readonly paths = new Set<string>();

  allowFor({ path, text }: SourceFile): void {
    if (this.paths.has(path)) return;
    this.paths.add(path);
    this.characters += text.length;
    this.limit = Math.max(this.limit, Math.floor(this.characters * LIMITS.attributesPerCharacter));
  }

  spend(attributes: number, span: Span): void {
    this.spent += attributes;
    if (this.spent <= this.limit) return;
    throw Failure.of(`the description expands beyond the limit of ${counted(this.limit, 'attribute')}`, {
      span,
      hint: 'look for templates, includes or arrays that multiply one another',
    });
  }
}
