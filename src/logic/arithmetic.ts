import { didYouMean, quoted } from '../diagnostics/index.js';
import { MAY_BE_MISSPELT } from './builtins/arguments.js';
import { membersOf, selected, subjectsIn, summandsOf } from './builtins/collections.js';
import { BINARY, CONSTANTS, costOf, UNARY, type Binary, type Unary } from './builtins/numbers.js';
import { domainError, instantiationError, shown, standardError, typeError, type Thrown } from './errors.js';
import type { Store } from './store.js';
import {
  CONS,
  deref,
  isNumeric,
  isStruct,
  NIL,
  struct,
  Struct,
  SUBSCRIPT,
  Var,
  type Numeric,
  type Term,
} from './term.js';

const UNBOUND_HINT =
  'give it a value first, or write `eq`, `lt`, `gte` and so on: those wait for values, while `is`, `<` and `>=` do not';

/** The functions of a list, and the function of two numbers that each repeats. */
const OVER_LISTS = new Map(Object.entries({ sum: '+', min: 'min', max: 'max' }));

/** An operation whose operands are being evaluated. They wait on the heap, since a sum may be a million terms long. */
interface Pending {
  readonly operands: readonly Term[];
  readonly unary: Unary | undefined;
  readonly binary: Binary | undefined;
  readonly outer: Pending | undefined;
  done: number;
  value: Numeric;
}

/** The value of an arithmetic expression. It throws if a part is unbound, or is no number. */
export function evaluate(store: Store, expression: Term): Numeric {
  let top: Pending | undefined;
  for (let term = deref(expression); ; term = deref(top.operands[top.done]!)) {
    if (term instanceof Struct) {
      top = begin(store, term, top);
      continue;
    }
    let value = leafValue(term);
    for (; top; top = top.outer) {
      const operand = value;
      if (top.unary) value = top.unary(operand);
      else if (top.done > 0) value = top.binary!(top.value, operand, store);
      store.spend(costOf(top.value) + costOf(operand) + costOf(value));
      top.value = value;
      if (++top.done < top.operands.length) break;
    }
    if (!top) return value;
  }
}

function leafValue(term: Term): Numeric {
  if (isNumeric(term)) return term;
  if (term instanceof Var) throw instantiationError(UNBOUND_HINT);
  if (typeof term !== 'string') throw typeError('evaluable', 'a number', term);
  const constant = CONSTANTS.get(term);
  if (constant) return constant;
  const formal = struct('type_error', 'evaluable', struct('/', term, 0));
  throw standardError(formal, `expected a number, but found ${shown(term)}`, MAY_BE_MISSPELT);
}

function begin(store: Store, term: Struct, outer: Pending | undefined): Pending {
  store.spend(1);
  const { name, args } = term;
  const unary = args.length === 1 ? UNARY.get(name) : undefined;
  const binary = args.length === 2 ? BINARY.get(name) : undefined;
  if (unary || binary) return { operands: args, unary, binary, outer, done: 0, value: 0 };
  if (isStruct(term, SUBSCRIPT, 2))
    return { operands: [selected(store, term)], unary, binary, outer, done: 0, value: 0 };
  if (args.length !== 1 || (name !== 'length' && !OVER_LISTS.has(name))) throw unknownFunction(term);
  const items = (name === 'sum' ? summandsOf : name === 'length' ? membersOf : subjectsIn)(store, args[0]!);
  const operands = name === 'length' ? [items.length] : name === 'sum' ? [0, ...items] : items;
  if (operands.length === 0) throw domainError('non_empty_list', 'a list with at least one number', NIL);
  store.spend(operands.length);
  return { operands, unary, binary: BINARY.get(OVER_LISTS.get(name) ?? '+'), outer, done: 0, value: 0 };
}

function unknownFunction(term: Struct): Thrown {
  const { name, args } = term;
  if (name === CONS) return typeError('evaluable', 'a number', term, 'to add up a list, write `sum(List)`');
  const known = [...UNARY.keys(), ...BINARY.keys(), ...OVER_LISTS.keys(), 'length'];
  const hint = known.includes(name)
    ? 'give it the number of operands that it takes'
    : (didYouMean(name, known) ?? 'a predicate is no function: call it first, and use its result here');
  const formal = struct('type_error', 'evaluable', struct('/', name, args.length));
  return standardError(formal, `unknown arithmetic function ${quoted(`${name}/${args.length}`)}`, hint);
}
