import type { Span } from '../../diagnostics/index.js';
import type { Budget } from '../limits.js';
import type { Report } from '../report.js';
import { HIDDEN, type Attribute, type Component } from '../tree/component.js';
import type { NumberedMembers } from './data.js';
import { Words } from './words.js';

export interface IncludeDirective {
  readonly path: string;
  readonly span: Span;
  readonly optional: boolean;
  readonly into: Component;
}

/** What the parsers of a file and of all its includes share. */
export class Parsing {
  depth = 0;
  hasPlacements = false;
  readonly words = new Words();
  /** Included attributes that stand for numbered members. */
  readonly numbered: { readonly attribute: Attribute; readonly members: NumberedMembers }[] = [];
  private anonymousCount = 0;

  constructor(
    readonly report: Report,
    readonly budget: Budget,
    readonly include: (directive: IncludeDirective) => void,
  ) {}

  freshKey(): string {
    return HIDDEN + String(this.anonymousCount++);
  }
}
