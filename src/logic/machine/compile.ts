import type { Span } from '../../diagnostics/index.js';
import { GoalError, typeError } from '../errors.js';
import type { Read } from '../syntax/reader.js';
import { atomName, deref, isAtom, isStruct, NIL, Struct, Var, type Budget, type Term } from '../term.js';
import { variablesOf } from '../walk.js';
import { Clause } from './clauses.js';
import type { Database } from './database.js';
import { CALL, CUT, FAIL, Goal, IF, NONE, OR, SOFT_THEN, THEN } from './goal.js';
import { expandLoop, LOOP } from './loops.js';
import { Numbering, type Arguments } from './pattern.js';
import { Procedure } from './procedure.js';

/** No program can define these. */
export const CONTROL_CONSTRUCTS = new Set(',/2 ;/2 ->/2 -->/2 *->/2 \\+/1 do/2 !/0 true/0 fail/0 false/0'.split(' '));

// It takes about as long to compile one as to make this many calls.
const STEPS_PER_GOAL = 3;
const STEPS_PER_LOOP = 100;

export interface Callable {
  readonly name: string;
  readonly args: readonly Term[];
}

/** In these libraries of ECLiPSe, the standard comparisons are constraints. */
const SOLVERS: readonly Term[] = ['ic', 'suspend'];
const AS_CONSTRAINTS = new Map(
  Object.entries({ '=:=': '$=', '=\\=': '$\\=', '<': '$<', '>': '$>', '=<': '$=<', '>=': '$>=' }),
);

/** There are no modules, so `lists:member(X, L)` is `member(X, L)`. */
export function unqualified(whole: Term): Term {
  let term = deref(whole);
  while (isStruct(term, ':', 2)) {
    const inner = deref(term.args[1]!);
    const constraint =
      inner instanceof Struct && SOLVERS.includes(deref(term.args[0]!)) && AS_CONSTRAINTS.get(inner.name);
    term = constraint ? new Struct(constraint, inner.args, inner.place) : inner;
  }
  return term;
}

export function callableOf(term: Term, wanted = 'a goal'): Callable {
  if (term instanceof Struct) return term;
  if (isAtom(term) && term !== NIL) return { name: atomName(term), args: NONE };
  throw typeError('callable', wanted, term);
}

/** `whole` is `Head :- Body`, or a fact. */
export function partsOfClause(whole: Term): { head: Callable; body: Term; span: Span | undefined } {
  const term = unqualified(whole);
  const rule = isStruct(term, ':-', 2) ? term : undefined;
  const head = callableOf(rule ? unqualified(rule.args[0]!) : term, 'the head of a clause');
  return { head, body: rule?.args[1] ?? true, span: rule?.place?.parts[1] };
}

/** `loop` is the procedure that a `do` became, if this is one of its clauses. */
export function compileClause(database: Database, term: Term, loop?: Procedure): Clause {
  const { head, body, span } = partsOfClause(term);
  const numbering = new Numbering(database.budget);
  const patterns = numbering.headOf(head.args);
  const goals = new BodyCompiler(database, numbering, loop).compile(body, span, undefined);
  const bodyPattern = loop ? true : numbering.patternOf(body);
  return new Clause(patterns, goals, bodyPattern, numbering.count);
}

/** For a goal that is called as a term. Its variables stay as they are, so only its conditions need slots. */
export function compileGoal(database: Database, term: Term, span?: Span): { body?: Goal; slotCount: number } {
  const slotting: Slotting = { count: 0, argumentsOf: (patterns) => ({ patterns, locals: NONE }) };
  const body = new BodyCompiler(database, slotting).compile(term, span, undefined);
  return { body, slotCount: slotting.count };
}

/** How the terms of a body become arguments, and where its slots come from. */
interface Slotting {
  count: number;
  argumentsOf(args: readonly Term[]): Arguments;
}

class BodyCompiler {
  constructor(
    private readonly database: Database,
    private readonly slotting: Slotting,
    private readonly ownLoop?: Procedure,
  ) {}

  /** Within a condition, `cutSlot` is the slot of its IF, since a cut there is local. */
  compile(body: Term, span: Span | undefined, next: Goal | undefined, cutSlot = -1): Goal | undefined {
    for (const each of conjuncts(this.database.budget, body, span).reverse()) {
      try {
        next = this.single(each.term, each.span, next, cutSlot);
      } catch (thrown) {
        if (thrown instanceof GoalError) thrown.span ??= each.span;
        throw thrown;
      }
    }
    return next;
  }

  private single(term: Term, span: Span | undefined, next: Goal | undefined, cutSlot: number): Goal | undefined {
    if (term instanceof Var) return this.call(this.database.procedure('call', 1), [term], span, next);
    const { name, args } = callableOf(term);
    const isOwnLoop = name === LOOP && this.ownLoop;
    const procedure = isOwnLoop ? this.ownLoop : this.database.procedure(name, args.length);
    if (!procedure.isControl) return this.call(procedure, args, (term instanceof Struct && term.place) || span, next);
    if (name === 'true') return next;
    if (name === '!') return Object.assign(new Goal(CUT, next), { slot: cutSlot });
    if (!(term instanceof Struct)) return new Goal(FAIL, undefined);
    if (name === ';') return this.alternatives(term, next, cutSlot);
    if (name === 'do') return this.loop(term, next);
    if (name === '\\+') return this.conditional(new Struct('->', [args[0]!, false], term.place), next, next, cutSlot);
    return this.conditional(term, name === '-->' ? next : new Goal(FAIL, undefined), next, cutSlot);
  }

  private alternatives(whole: Struct, next: Goal | undefined, cutSlot: number): Goal | undefined {
    const choices: Struct[] = [];
    let last: Term = whole;
    for (; isStruct(last, ';', 2); last = deref(last.args[1]!)) choices.push(last);
    return choices.reduceRight(
      (otherwise, { args, place }) => {
        const first = deref(args[0]!);
        if (isConditional(first)) return this.conditional(first, otherwise, next, cutSlot);
        return Object.assign(new Goal(OR, this.compile(first, place?.parts[0], next, cutSlot)), { otherwise });
      },
      this.compile(last, choices.at(-1)?.place?.parts[1], next, cutSlot),
    );
  }

  private conditional(term: Struct, otherwise: Goal | undefined, next: Goal | undefined, cutSlot: number): Goal {
    const { name, args, place } = term;
    const slot = this.slotting.count++;
    const then = new Goal(name === '*->' ? SOFT_THEN : THEN, this.compile(args[1]!, place?.parts[1], next, cutSlot));
    then.slot = slot;
    return Object.assign(new Goal(IF, this.compile(args[0]!, place?.parts[0], then, slot)), { otherwise, slot });
  }

  private loop({ args, place }: Struct, next: Goal | undefined): Goal | undefined {
    const { database } = this;
    database.budget.spend(STEPS_PER_LOOP);
    // A variable with a range, or of the host, is no local of the body. A copy of it would quietly lose every constraint.
    const shared = variablesOf(database.budget, args[1]!).filter(
      (variable) => variable.attributes ?? variable.external,
    );
    const { before, call, ending, turn } = expandLoop(
      database.budget,
      conjuncts(database.budget, args[0]!).map(({ term }) => term),
      args[1]!,
      shared,
    );
    const procedure = new Procedure(LOOP, call.args.length);
    procedure.takeOver();
    for (const clause of [ending, turn]) procedure.add(compileClause(database, clause, procedure));
    return this.compile(before, place, this.call(procedure, call.args, place, next));
  }

  private call(procedure: Procedure, args: readonly Term[], place: Span | undefined, next: Goal | undefined): Goal {
    const { patterns, locals } = this.slotting.argumentsOf(args);
    const goal = new Goal(CALL, next);
    goal.procedure = procedure;
    goal.args = patterns;
    goal.locals = locals;
    goal.place = place;
    return goal;
  }
}

/** The goals between commas, without the names of their modules. */
export function conjuncts(budget: Budget, whole: Term, span?: Span): Read[] {
  const found: Read[] = [];
  const waiting = [{ term: whole, span }];
  for (let top = waiting.pop(); top; top = waiting.pop()) {
    budget.spend(STEPS_PER_GOAL);
    const term = unqualified(top.term);
    if (!isStruct(term, ',', 2)) found.push({ term, span: top.span });
    else for (const side of [1, 0]) waiting.push({ term: term.args[side]!, span: term.place?.parts[side] });
  }
  return found;
}

function isConditional(term: Term): term is Struct & { readonly name: '->' | '*->' } {
  return isStruct(term, '->', 2) || isStruct(term, '*->', 2);
}
