import type { Store } from '../store.js';
import { deref, Struct, Var, type Place, type Term } from '../term.js';
import type { Budget } from '../walk.js';

/** A variable of a clause. */
export class Slot {
  constructor(readonly index: number) {}
}

/** A compound term of a clause that holds slots. Its last argument is followed by a loop, since lists are long. */
export class Shape {
  readonly endsInShape: boolean;

  constructor(
    readonly name: string,
    readonly args: readonly Pattern[],
    readonly place: Place | undefined,
  ) {
    this.endsInShape = args.at(-1) instanceof Shape;
  }
}

/** A term of a clause. Each use of the clause gives the slots values of its own, and shares the rest. */
export type Pattern = Term | Slot | Shape;
/** A slot is empty until the first goal that names it runs. */
export type Slots = (Term | undefined)[];

/** Of a head or a goal. */
export interface Arguments {
  readonly patterns: readonly Pattern[];
  /** The slots in them that the head does not fill. */
  readonly locals: readonly number[];
  /** The steps that it takes to build or match them, beyond the one for the call. */
  readonly cost: number;
}

/** Compound terms that a call may build within its one step. */
const FREE_SHAPES = 2;

/** Numbers the variables of one clause. */
export class Numbering {
  count = 0;
  private readonly slots = new Map<Var, Slot>();
  private readonly seen = new Set<number>();
  private inHead = 0;
  private shapes = 0;

  constructor(private readonly budget: Budget) {}

  /** It comes before the body. */
  headOf(args: readonly Term[]): Arguments {
    const head = this.argumentsOf(args);
    this.inHead = this.count;
    return head;
  }

  argumentsOf(args: readonly Term[]): Arguments {
    this.seen.clear();
    this.shapes = 0;
    const patterns = args.map((arg) => this.patternOf(arg));
    const locals = [...this.seen].filter((index) => index >= this.inHead);
    return { patterns, locals, cost: Math.max(0, this.shapes - FREE_SHAPES) };
  }

  private patternOf(whole: Term): Pattern {
    const spine: Struct[] = [];
    let end = deref(whole);
    for (; end instanceof Struct && !end.ground; end = deref(end.args.at(-1)!)) spine.push(end);
    return spine.reduceRight<Pattern>(
      (last, { name, args, place }) => {
        this.budget.spend(args.length);
        const parts = args.map((arg, index) => (index === args.length - 1 ? last : this.patternOf(arg)));
        if (parts.every(isTerm)) return new Struct(name, parts, place);
        this.shapes += Math.ceil(parts.length / 4);
        return new Shape(name, parts, place);
      },
      end instanceof Var ? this.slotOf(end) : end,
    );
  }

  private slotOf(variable: Var): Slot {
    let slot = this.slots.get(variable);
    if (!slot) this.slots.set(variable, (slot = new Slot(this.count++)));
    this.seen.add(slot.index);
    return slot;
  }
}

const isTerm = (pattern: Pattern): pattern is Term => !(pattern instanceof Slot || pattern instanceof Shape);

export function build(pattern: Pattern, slots: Slots): Term {
  if (typeof pattern !== 'object') return pattern;
  if (pattern instanceof Slot) return deref((slots[pattern.index] ??= new Var()));
  if (!(pattern instanceof Shape)) return deref(pattern);
  if (pattern.endsInShape) return buildSpine(pattern, slots);
  return new Struct(pattern.name, buildAll(pattern.args, slots), pattern.place);
}

/** From left to right, since variables are ordered by age. */
function buildSpine(whole: Shape, slots: Slots): Term {
  const spine: { readonly shape: Shape; readonly args: Term[] }[] = [];
  let end: Pattern = whole;
  for (; end instanceof Shape; end = end.args[end.args.length - 1]!)
    spine.push({ shape: end, args: buildAll(end.args, slots, end.args.length - 1) });
  let term = build(end, slots);
  for (let top = spine.pop(); top; top = spine.pop()) {
    top.args[top.args.length - 1] = term;
    term = new Struct(top.shape.name, top.args, top.shape.place);
  }
  return term;
}

export function buildAll(patterns: readonly Pattern[], slots: Slots, count = patterns.length): Term[] {
  const terms = new Array<Term>(patterns.length);
  for (let index = 0; index < count; index++) terms[index] = build(patterns[index]!, slots);
  return terms;
}

/** Unifies, and builds only what a variable is bound to. */
export function match(store: Store, pattern: Pattern, given: Term, slots: Slots): boolean {
  while (pattern instanceof Shape) {
    const term = deref(given);
    if (term instanceof Var) return store.unify(term, build(pattern, slots));
    const { args }: Shape = pattern;
    if (!(term instanceof Struct) || term.name !== pattern.name || term.args.length !== args.length) return false;
    const last = args.length - 1;
    for (let index = 0; index < last; index++) if (!match(store, args[index]!, term.args[index]!, slots)) return false;
    pattern = args[last]!;
    given = term.args[last]!;
  }
  if (!(pattern instanceof Slot)) return pattern === given || store.unify(pattern, given);
  const earlier = slots[pattern.index];
  if (earlier !== undefined) return store.unify(earlier, given);
  slots[pattern.index] = given;
  return true;
}

export function matchAll(store: Store, patterns: readonly Pattern[], given: readonly Term[], slots: Slots): boolean {
  for (let index = 0; index < patterns.length; index++)
    if (!match(store, patterns[index]!, given[index]!, slots)) return false;
  return true;
}

/** Builds the side that is there already. So `List = [H|T]` makes no variables, and needs no occurs check. */
export function unifyPatterns(store: Store, left: Pattern, right: Pattern, slots: Slots): boolean {
  const matchesLeft = left instanceof Shape || (left instanceof Slot && slots[left.index] === undefined);
  return matchesLeft ? match(store, left, build(right, slots), slots) : match(store, right, build(left, slots), slots);
}
