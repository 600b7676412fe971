import { leavesOf, selected } from '../builtins/collections.js';
import type { Store } from '../store.js';
import { deref, isInteger, isStruct, operandsOf, Struct, SUBSCRIPT, Var, type Term } from '../term.js';
import { postOffset } from './binary.js';
import { postComparison } from './comparison.js';
import { anonymous, domainOf, ensureDomain, FALSE, TRUE } from './domain.js';
import { postEquality, postInequality } from './equality.js';
import { notConditionError } from './errors.js';
import { postAtLeast } from './flatten.js';
import type { IntegerSet } from './integer-set.js';
import { postLinear } from './linear.js';
import { postAmong, readRange } from './membership.js';
import { restrictToRanges, restrictToValues } from './restrict.js';
import { isCondition, meaningOf, type Meaning } from './spellings.js';
import { retryOn } from './waiting.js';

const TRUTH_VALUES: readonly Term[] = [false, true, 0, 1];
const TRUE_VALUES = [true, 1];

/** Posts something, given the set that holds 1 if it is true and 0 if it is false. */
type Posting = (truth: IntegerSet) => boolean;

/** `truth` is 1 if `condition` holds. With `integral`, a variable without a range that stands for one is 0 or 1. */
export function postCondition(store: Store, condition: Term, integral: boolean, truth: IntegerSet): boolean {
  const term = selected(store, condition);
  store.spend(1);
  const meaning = meaningOf(term);
  if (meaning) return postMeaning(store, meaning, term as Struct, truth);
  if (term instanceof Var) return postVariable(store, term, integral, truth);
  if (typeof term !== 'boolean' && !isInteger(term)) throw notConditionError(term);
  return truth.fix(store, Number(term));
}

function postVariable(store: Store, variable: Var, integral: boolean, truth: IntegerSet): boolean {
  const domain = domainOf(variable);
  if (domain?.enumeration) {
    const values = domain.values();
    if (!values.some((value) => TRUTH_VALUES.includes(value))) throw notConditionError(values[0]!);
    return restrictToValues(store, variable, TRUTH_VALUES) && postAmong(store, variable, TRUE_VALUES, truth);
  }
  if (domain || integral) {
    const set = ensureDomain(store, variable);
    return set.keepIntegers(store, [0, 1]) && postOffset(store, set, truth, 0);
  }
  // It may turn out to be a boolean or a number.
  const attempt = (): boolean | undefined =>
    deref(variable) instanceof Var && !domainOf(deref(variable))
      ? undefined
      : postCondition(store, variable, false, truth);
  return retryOn(store, [variable], 'domain', attempt);
}

function operandOf(store: Store, written: Term): Term {
  const term = deref(written);
  return isStruct(term, SUBSCRIPT, 2) ? selected(store, term) : term;
}

export function postMeaning(
  store: Store,
  { is, integral }: Meaning,
  { name, args }: Pick<Struct, 'name' | 'args'>,
  truth: IntegerSet,
): boolean {
  const left = operandOf(store, args[0]!);
  const right = operandOf(store, args[1] ?? true);
  if (is === 'lt' || is === 'lte' || is === 'gt' || is === 'gte' || (integral && (is === 'eq' || is === 'neq')))
    return postComparison(store, is, left, right, integral, truth);
  if (is === 'eq' || is === 'same') return postEquality(store, left, right, is === 'same', truth);
  if (is === 'neq' || is === 'different') return postInequality(store, left, right, is === 'different', truth);
  const posting =
    (operand: Term): Posting =>
    (holds) =>
      postCondition(store, operand, integral, holds);
  switch (is) {
    case 'in': {
      const postInRange = readRange(store, right);
      const postings = leavesOf(store, left).map(
        (leaf): Posting =>
          (holds) =>
            postInRange(leaf, holds),
      );
      return postJunction(store, true, postings, truth);
    }
    case 'not':
      return postNegation(store, truth, posting(left));
    case 'and':
    case 'or': {
      const operands = operandsOf(name, new Struct(name, [left, right]), undefined, store);
      return postJunction(
        store,
        is === 'and',
        operands.map(({ term }) => posting(term)),
        truth,
      );
    }
    case 'implies':
    case 'equivalent': {
      const sets = [anonymous(0, 1), anonymous(0, 1)];
      return (
        posting(left)(sets[0]!) &&
        posting(right)(sets[1]!) &&
        postLinear(store, { sets, factors: [1, -1], constant: 0 }, is === 'implies' ? 'lte' : 'eq', truth)
      );
    }
  }
}

export function postNegation(store: Store, truth: IntegerSet, post: Posting): boolean {
  if (truth.size === 1) return post(truth.min === 1 ? FALSE : TRUE);
  const opposite = anonymous(0, 1);
  return post(opposite) && postLinear(store, { sets: [truth, opposite], factors: [1, 1], constant: -1 }, 'eq', TRUE);
}

/** `truth` is 1 if `all` of them hold, or else if any does. */
function postJunction(store: Store, all: boolean, postings: readonly Posting[], truth: IntegerSet): boolean {
  if (postings.length === 1 || (truth.size === 1 && truth.min === Number(all)))
    return postings.every((post) => post(truth));
  const truths = postings.map(() => anonymous(0, 1));
  return (
    postings.every((post, index) => post(truths[index]!)) && postAtLeast(store, all ? truths.length : 1, truths, truth)
  );
}

/** Gives `then` the expressions with a variable, which is 0 or 1, in place of each condition, and no selections. */
export function withStandIns(
  store: Store,
  expressions: readonly Term[],
  integral: boolean,
  then: (expressions: readonly Term[]) => boolean,
): boolean {
  const open = [{ source: new Struct('', expressions), args: [] as Term[] }];
  for (;;) {
    store.spend(1);
    const { source, args } = open.at(-1)!;
    if (args.length === source.args.length) {
      open.pop();
      if (open.length === 0) return then(args);
      open.at(-1)!.args.push(new Struct(source.name, args));
      continue;
    }
    const part = selected(store, source.args[args.length]!);
    if (isCondition(part)) {
      const variable = new Var();
      args.push(variable);
      if (!restrictToRanges(store, variable, [0, 1]) || !postCondition(store, part, integral, domainOf(variable)!))
        return false;
    } else if (part instanceof Struct) open.push({ source: part, args: [] });
    else args.push(part);
  }
}
