import type { Span } from '../../diagnostics/index.js';
import type { Trail } from '../../logic/index.js';
import type { Budget } from '../limits.js';
import type { LanguageOptions } from '../options.js';
import type { Attribute, Component } from '../tree/component.js';
import type { Expression } from '../tree/expression.js';
import type { Outcome } from '../tree/value.js';

/**
 * Work in progress. A frame that needs a value asks the machine; if the answer is undefined, another frame now lies
 * on top, and this one returns and asks again when it is next advanced. Its fields change only through the trail.
 */
export interface Frame {
  readonly below: Frame | undefined;
  /** What it evaluates or resolves. */
  readonly subject: Attribute | Component;
  advance(machine: Machine): void;
}

export interface LinkContext {
  readonly trail: Trail;
  readonly budget: Budget;
  readonly options: LanguageOptions;
  /** Names whose placement failed. */
  readonly unplaced: ReadonlySet<string>;
  /** Where the attributes that links have reached are named. It only holds back warnings, so it is never undone. */
  readonly used: Set<Span> | undefined;
}

/** What frames see of the resolver. */
export interface Machine extends LinkContext {
  readonly top: Frame | undefined;
  /** The last value that `next` gave, and the state of `random` once it has one. */
  readonly sequences: { next: number; random: bigint | undefined };
  /** The attribute's value, without resolving the inside of a component. */
  evaluate(attribute: Attribute): Outcome | undefined;
  /** True once the inside of the attribute's value, if it has one, is resolved too. */
  resolveInside(attribute: Attribute): boolean;
  /** The attribute to read for `attribute`: itself, or, when forcing a lazy value, a stand-in without the `LAZY`. */
  source(attribute: Attribute, reader: Attribute): Attribute;
  /** What a link reads: `sfIgnoreLink` leaves an attribute alone in its own place only. */
  unignored(attribute: Attribute): Attribute;
  isForced(attribute: Attribute): boolean;
  /** Ends the top frame, which evaluated `attribute`. */
  finish(attribute: Attribute, outcome: Outcome, origin?: Span): void;
  /** Ends the top frame; `attribute` gets the value of `expression` instead. */
  redirect(attribute: Attribute, expression: Expression): void;
  pop(): void;
}
