import type { Store } from '../store.js';
import { deref, Struct, Var, type Place, type Term } from '../term.js';

/** A variable of a clause. */
export class Slot {
  constructor(readonly index: number) {}
}

/** A compound term of a clause that holds slots. Its last argument is followed by a loop, since lists are long. */
export class Shape {
  constructor(
    readonly name: string,
    readonly args: readonly Pattern[],
    readonly place: Place | undefined,
  ) {}
}

/** A term of a clause. Each use of the clause gives the slots values of its own, and shares the rest. */
export type Pattern = Term | Slot | Shape;
export type Slots = (Term | undefined)[];

/** Numbers the variables of one clause. */
export class Numbering {
  count = 0;
  private readonly slots = new Map<Var, Slot>();

  patternOf(whole: Term): Pattern {
    const spine: Struct[] = [];
    let end = deref(whole);
    for (; end instanceof Struct && end.args.length > 0; end = deref(end.args.at(-1)!)) spine.push(end);
    return spine.reduceRight<Pattern>(
      (last, { name, args, place }) => {
        const parts = [...args.slice(0, -1).map((arg) => this.patternOf(arg)), last];
        return parts.every(isTerm) ? new Struct(name, parts, place) : new Shape(name, parts, place);
      },
      end instanceof Var ? this.slotOf(end) : end,
    );
  }

  private slotOf(variable: Var): Slot {
    let slot = this.slots.get(variable);
    if (!slot) this.slots.set(variable, (slot = new Slot(this.count++)));
    return slot;
  }
}

const isTerm = (pattern: Pattern): pattern is Term => !(pattern instanceof Slot || pattern instanceof Shape);

export function build(pattern: Pattern, slots: Slots): Term {
  if (typeof pattern !== 'object') return pattern;
  if (pattern instanceof Slot) return deref((slots[pattern.index] ??= new Var()));
  if (!(pattern instanceof Shape)) return deref(pattern);
  if (!(pattern.args.at(-1) instanceof Shape))
    return new Struct(pattern.name, buildAll(pattern.args, slots), pattern.place);
  const spine: Shape[] = [];
  let end: Pattern = pattern;
  for (; end instanceof Shape; end = end.args.at(-1)!) spine.push(end);
  return spine.reduceRight(
    (last, { name, args, place }) =>
      new Struct(
        name,
        args.map((arg, index) => (index === args.length - 1 ? last : build(arg, slots))),
        place,
      ),
    build(end, slots),
  );
}

export function buildAll(patterns: readonly Pattern[], slots: Slots): Term[] {
  const terms = new Array<Term>(patterns.length);
  for (let index = 0; index < patterns.length; index++) terms[index] = build(patterns[index]!, slots);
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
