import type { Span } from '../../diagnostics/index.js';
import { typeError } from '../errors.js';
import { atomName, deref, isAtom, isStruct, operandsOf, Struct, Var, type Term } from '../term.js';
import type { Database } from './database.js';
import type { Pattern } from './pattern.js';
import type { Procedure } from './procedure.js';

/** Work in TypeScript that stands where a goal does. False fails. */
export type Step = () => boolean;

export const [CALL, STEP, CUT, OR, IF, THEN, SOFT_THEN, FAIL, DONE] = [0, 1, 2, 3, 4, 5, 6, 7, 8] as const;
type Operation = typeof CALL | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8;

const NO_ARGS: readonly Pattern[] = [];

/** One instruction. All have the same fields, so that the engine's loop sees one shape. */
export class Goal {
  procedure: Procedure | undefined = undefined;
  args = NO_ARGS;
  place: Span | undefined = undefined;
  step: Step | undefined = undefined;
  /** Of OR and IF: where to go on failure. */
  otherwise: Goal | undefined = undefined;
  /** Of IF, and of what commits to it: the slot that holds the number of choices before the condition. */
  slot = -1;

  /** Without a `next`, the clause returns. */
  constructor(
    readonly operation: Operation,
    readonly next: Goal | undefined,
  ) {}
}

/** How the terms of a body become arguments, and where its slots come from. */
export interface Slotting {
  count: number;
  patternOf(term: Term): Pattern;
}

/** No program can define these. */
export const CONTROL_CONSTRUCTS = [
  ',/2',
  ';/2',
  '->/2',
  '-->/2',
  '*->/2',
  '\\+/1',
  '!/0',
  'true/0',
  'fail/0',
  'false/0',
];

export class BodyCompiler {
  constructor(
    private readonly database: Database,
    private readonly slotting: Slotting,
  ) {}

  /** Within a condition, `cutSlot` is the slot of its IF, since a cut there is local. */
  compile(body: Term, span: Span | undefined, next: Goal | undefined, cutSlot = -1): Goal | undefined {
    if (!isStruct(deref(body), ',', 2)) return this.single(deref(body), span, next, cutSlot);
    return operandsOf(',', body).reduceRight((rest, each) => this.single(each.term, each.span, rest, cutSlot), next);
  }

  private single(term: Term, span: Span | undefined, next: Goal | undefined, cutSlot: number): Goal | undefined {
    if (term === true) return next;
    if (term === false || term === 'fail') return new Goal(FAIL, undefined);
    if (term === '!') return Object.assign(new Goal(CUT, next), { slot: cutSlot });
    if (term instanceof Var) return this.call('call', [term], span, next);
    if (isAtom(term)) return this.call(atomName(term), [], span, next);
    if (!(term instanceof Struct)) throw Object.assign(typeError('callable', 'a goal', term), { span });
    if (isStruct(term, ';', 2)) return this.alternatives(term, next, cutSlot);
    if (isStruct(term, '\\+', 1)) {
      const negated = new Struct('->', [term.args[0]!, false], term.place);
      return this.conditional(negated, next, next, cutSlot);
    }
    if (isStruct(term, '-->', 2)) return this.conditional(term, next, next, cutSlot);
    if (isConditional(term)) return this.conditional(term, new Goal(FAIL, undefined), next, cutSlot);
    return this.call(term.name, term.args, term.place ?? span, next);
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

  private call(name: string, args: readonly Term[], place: Span | undefined, next: Goal | undefined): Goal {
    const goal = new Goal(CALL, next);
    goal.procedure = this.database.procedure(name, args.length);
    goal.args = args.map((arg) => this.slotting.patternOf(arg));
    goal.place = place;
    return goal;
  }
}

function isConditional(term: Term): term is Struct & { readonly name: '->' | '*->' } {
  return isStruct(term, '->', 2) || isStruct(term, '*->', 2);
}
