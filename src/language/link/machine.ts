import type { Span } from '../../diagnostics/index.js';
import type { Trail } from '../../logic/index.js';
import type { Solver } from '../constraints/solver.js';
import type { TrailedList } from '../constraints/trailed-list.js';
import type { Budget } from '../limits.js';
import type { LanguageOptions } from '../options.js';
import type { Attribute, Component, ResolvedAttribute } from '../tree/component.js';
import type { Expression } from '../tree/expression.js';
import type { Influence } from '../tree/influence.js';
import type { Outcome } from '../tree/value.js';
import type { Progress } from './stage.js';
import type { StandIns } from './stand-ins.js';

/**
 * Work in progress. A frame that needs a value asks the machine; if the answer is undefined, another frame now lies
 * on top, and this one returns and asks again when it is next advanced. Its fields change only through the trail.
 */
export interface Frame {
  readonly below: Frame | undefined;
  /** What it evaluates or resolves. */
  readonly subject: Attribute | Component;
  /** The choices without which it might not ask for what it is waiting for. */
  readonly reason?: Influence | undefined;
  advance(machine: Machine): void;
}

export interface Effect {
  readonly target: Component;
  readonly key: string;
  readonly update: ResolvedAttribute;
}

export interface LinkContext {
  readonly root: Component;
  readonly trail: Trail;
  readonly budget: Budget;
  readonly options: LanguageOptions;
  /** A warning stays, even if the choices under which it arose are given up. */
  readonly warn: (message: string, span: Span, hint: string) => void;
  /** Names whose placement failed. */
  readonly unplaced: ReadonlySet<string>;
  /** Where the attributes that links have reached are named. It only holds back warnings, so it is never undone. */
  readonly used: Set<Span> | undefined;
  /** Only at run time, when effects are collected and not applied. `reached` gains what links reach. */
  readonly live?: { readonly effects: TrailedList<Effect>; readonly reached: Set<Attribute> } | undefined;
}

/** The last value that `next` gave, and the state of `random` once it has one. */
export interface Sequences {
  next: number;
  random: bigint | undefined;
}

/** What frames see of the resolver. */
export interface Machine extends LinkContext {
  readonly top: Frame | undefined;
  readonly standIns: StandIns;
  /** Undefined until something has needed it. */
  readonly solver: Solver | undefined;
  solving(): Solver;
  useSequences(): Sequences;
  /** What the top frame works on depends on this too. */
  depend(influence: Influence | undefined): void;
  /** The attribute's value, without resolving the inside of a component. */
  evaluate(attribute: Attribute): Outcome | undefined;
  /** True once the inside of the attribute's value, if it has one, is resolved too. */
  resolveInside(attribute: Attribute): boolean;
  /** What must be evaluated in its own turn before these attributes can be. Nothing has changed afterwards. */
  blockerOf(attributes: readonly Attribute[]): Attribute | undefined;
  /** Ends the top frame, which evaluated `attribute`. */
  finish(attribute: Attribute, outcome: Outcome, origin?: Span): void;
  /** Ends the top frame; `attribute` gets the value of `expression` instead. */
  redirect(attribute: Attribute, expression: Expression): void;
  /** Ends the top frame, or puts the next one of the same call in its place. */
  proceed(attribute: Attribute, progress: Progress): void;
  pop(): void;
}
