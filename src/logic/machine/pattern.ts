import type { Store } from '../store.js';
import { deref, Struct, Var, type Budget, type Place, type Term } from '../term.js';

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

/** Of a goal. */
export interface Arguments {
  readonly patterns: readonly Pattern[];
  /** The slots in them that the head does not fill. */
  readonly locals: readonly number[];
}

/** With its share of the collector's work, a compound term takes about as long to build as this many calls. */
const STEPS_PER_TERM = 4;

/** Numbers the variables of one clause. */
export class Numbering {
  count = 0;
  private readonly slots = new Map<Var, Slot>();
  private readonly seen = new Set<number>();
  private inHead = 0;

  constructor(private readonly budget: Budget) {}

  /** It comes before the body. */
  headOf(args: readonly Term[]): Pattern[] {
    const head = args.map((arg) => this.patternOf(arg));
    this.inHead = this.count;
    return head;
  }

  argumentsOf(args: readonly Term[]): Arguments {
    this.seen.clear();
    const patterns = args.map((arg) => this.patternOf(arg));
    const locals = [...this.seen].filter((index) => index >= this.inHead);
    return { patterns, locals };
  }

  patternOf(whole: Term): Pattern {
    const spine: Struct[] = [];
    let end = deref(whole);
    for (; end instanceof Struct && !end.ground; end = deref(end.args.at(-1)!)) spine.push(end);
    return spine.reduceRight<Pattern>(
      (last, { name, args, place }) => {
        this.budget.spend(args.length);
        const parts = args.map((arg, index) => (index === args.length - 1 ? last : this.patternOf(arg)));
        return parts.every(isTerm) ? new Struct(name, parts, place) : new Shape(name, parts, place);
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

export function build(budget: Budget, pattern: Pattern, slots: Slots): Term {
  if (typeof pattern !== 'object') return pattern;
  if (pattern instanceof Slot) return valueIn(slots, pattern);
  if (!(pattern instanceof Shape)) return deref(pattern);
  if (pattern.endsInShape) return buildSpine(budget, pattern, slots);
  return assemble(budget, pattern, buildAll(budget, pattern.args, slots));
}

export function valueIn(slots: Slots, { index }: Slot): Term {
  const value = slots[index];
  return value === undefined ? (slots[index] = new Var()) : deref(value);
}

function assemble(budget: Budget, { name, place }: Shape, args: readonly Term[]): Struct {
  budget.spend(STEPS_PER_TERM + (args.length >> 2));
  return new Struct(name, args, place);
}

/** From left to right, since variables are ordered by age. */
function buildSpine(budget: Budget, whole: Shape, slots: Slots): Term {
  const spine: { readonly shape: Shape; readonly args: Term[] }[] = [];
  let end: Pattern = whole;
  for (; end instanceof Shape; end = end.args[end.args.length - 1]!)
    spine.push({ shape: end, args: buildAll(budget, end.args, slots, end.args.length - 1) });
  let term = build(budget, end, slots);
  for (let top = spine.pop(); top; top = spine.pop()) {
    top.args[top.args.length - 1] = term;
    term = assemble(budget, top.shape, top.args);
  }
  return term;
}

export function buildAll(budget: Budget, patterns: readonly Pattern[], slots: Slots, count = patterns.length): Term[] {
  const terms = new Array<Term>(patterns.length);
  for (let index = 0; index < count; index++) terms[index] = build(budget, patterns[index]!, slots);
  return terms;
}

/** Unifies, and builds only what a variable is bound to. */
export function match(store: Store, pattern: Pattern, given: Term, slots: Slots): boolean {
  while (pattern instanceof Shape) {
    const term = deref(given);
    if (term instanceof Var) return store.unify(term, build(store, pattern, slots));
    const { args }: Shape = pattern;
    if (!(term instanceof Struct) || term.name !== pattern.name || term.args.length !== args.length) return false;
    const last = args.length - 1;
    if (pattern.endsInShape || last > 2) store.spend(1 + (last >> 2));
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
  return matchesLeft
    ? match(store, left, build(store, right, slots), slots)
    : match(store, right, build(store, left, slots), slots);
}
