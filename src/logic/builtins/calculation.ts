import { evaluate } from '../arithmetic.js';
import { domainError, instantiationError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import { build, match, Shape, Slot, valueIn, type Pattern, type Slots } from '../machine/pattern.js';
import { inlined, type Native } from '../machine/procedure.js';
import { isStruct, NIL, struct, SUBSCRIPT, Var, type Numeric, type Term } from '../term.js';
import { countFrom, generate, integerFrom, makeList } from './arguments.js';
import { selected } from './collections.js';
import { compareNumbers } from './numbers.js';

/** The value of the commonest expressions, sums and products of safe integers, without building them. */
function smallValue(engine: Engine, pattern: Pattern, slots: Slots): number | undefined {
  if (typeof pattern === 'number') return pattern;
  if (pattern instanceof Slot) {
    const value = valueIn(slots, pattern);
    return typeof value === 'number' ? value : undefined;
  }
  if (!(pattern instanceof Shape) || pattern.args.length !== 2) return undefined;
  engine.spend(1);
  const left = smallValue(engine, pattern.args[0]!, slots);
  const right = smallValue(engine, pattern.args[1]!, slots);
  if (left === undefined || right === undefined) return undefined;
  const { name } = pattern;
  const value = name === '+' ? left + right : name === '-' ? left - right : name === '*' ? left * right + 0 : undefined;
  return Number.isSafeInteger(value) ? value : undefined;
}

function valueOf(engine: Engine, pattern: Pattern, slots: Slots): Numeric {
  return smallValue(engine, pattern, slots) ?? evaluate(engine, build(engine, pattern, slots));
}

/** A subscript on its own gives what it selects, which need be no number. */
function resultOf(engine: Engine, pattern: Pattern, slots: Slots): Term {
  const small = smallValue(engine, pattern, slots);
  if (small !== undefined) return small;
  const expression = build(engine, pattern, slots);
  return isStruct(expression, SUBSCRIPT, 2) ? selected(engine, expression) : evaluate(engine, expression);
}

function comparison(below: boolean, equal: boolean, above: boolean): Native {
  return inlined((engine, args, slots) => {
    const order = compareNumbers(valueOf(engine, args[0]!, slots), valueOf(engine, args[1]!, slots));
    return order < 0 ? below : order > 0 ? above : equal;
  });
}

function unifyValue(engine: Engine, result: Term, name: string, ...operands: Term[]): boolean {
  return engine.unify(result, evaluate(engine, struct(name, ...operands)));
}

const between: Native = (engine, [from, to, value]) => {
  const low = integerFrom(from!);
  const high = to === 'inf' || to === 'infinite' ? Infinity : integerFrom(to!);
  if (!(value instanceof Var)) return integerFrom(value!) >= low && integerFrom(value!) <= high;
  let next = low;
  const step = (): boolean => {
    const current = next;
    if (current < high) {
      const isSmall = typeof current === 'number' && current < Number.MAX_SAFE_INTEGER;
      next = isSmall ? current + 1 : integerFrom(evaluate(engine, struct('succ', current)));
      engine.orElse(step);
    }
    return engine.bind(value, current);
  };
  return low <= high && step();
};

const successor: Native = (engine, args) => {
  const [before, after] = args as [Term, Term];
  for (const each of args) if (!(each instanceof Var)) countFrom(each);
  if (!(before instanceof Var)) return unifyValue(engine, after, 'succ', before);
  return countFrom(after) > 0 && unifyValue(engine, before, '-', after, 1);
};

const plus: Native = (engine, args) => {
  const [left, right, sum] = args as [Term, Term, Term];
  if (args.filter((each) => each instanceof Var).length > 1) throw instantiationError('give two of the three values');
  if (left instanceof Var) return unifyValue(engine, left, '-', sum, right);
  return right instanceof Var ? unifyValue(engine, right, '-', sum, left) : unifyValue(engine, sum, '+', left, right);
};

const numberList: Native = (engine, [from, to, list]) => {
  const low = BigInt(integerFrom(from!));
  const count = Number(BigInt(integerFrom(to!)) - low) + 1;
  const item = (index: number): Term =>
    typeof from === 'number' && typeof to === 'number' ? from + index : evaluate(engine, struct('+', from!, index));
  return count > 0 && engine.unify(list!, makeList(engine, generate(engine, count, item)));
};

/** For a `for` loop: its first value, the value at which it stops, and its stride. */
const loopRange: Native = (engine, args) => {
  const [low, high, stride] = args.slice(0, 3).map((each) => integerFrom(evaluate(engine, each))) as [Term, Term, Term];
  if (stride === 0) throw domainError('not_zero', 'a stride other than 0', stride);
  const turns = struct('max', 0, struct('+', struct('div', struct('-', high, low), stride), 1));
  const stop = evaluate(engine, struct('+', low, struct('*', turns, stride)));
  return [low, stop, stride].every((value, index) => engine.unify(args[3 + index]!, value));
};

const ofList =
  (name: string): Native =>
  (engine, [list, result]) =>
    (name === 'sum' || list !== NIL) && unifyValue(engine, result!, name, list!);

export const CALCULATION: Natives = {
  'is/2': inlined((engine, args, slots) => match(engine, args[0]!, resultOf(engine, args[1]!, slots), slots)),
  '=:=/2': comparison(false, true, false),
  '=\\=/2': comparison(true, false, true),
  '</2': comparison(true, false, false),
  '>/2': comparison(false, false, true),
  '=</2': comparison(true, true, false),
  '<=/2': comparison(true, true, false),
  '>=/2': comparison(false, true, true),
  'succ/2': successor,
  'plus/3': plus,
  'between/3': between,
  'numlist/3': numberList,
  'sum_list/2': ofList('sum'),
  'max_list/2': ofList('max'),
  'min_list/2': ofList('min'),
  '$loop_range/6': loopRange,
};
