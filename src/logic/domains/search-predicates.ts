import { listed, quoted } from '../../diagnostics/index.js';
import { integerFrom, itemsOf } from '../builtins/arguments.js';
import { domainError, instantiationError, typeError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import { deref, listOf, NIL, Struct, Var, type Term } from '../term.js';
import { bestOf, label, MEASURES, type Measure, type Strategy, type ValueOrder } from './label.js';
import { leavesOf } from './membership.js';
import { optimize } from './minimize.js';

const SELECTIONS = {
  input_order: undefined,
  first_fail: MEASURES.size,
  anti_first_fail: MEASURES.largestSize,
  smallest: MEASURES.lowest,
  largest: MEASURES.highest,
  most_constrained: MEASURES.sizeThenWatchers,
};

const ORDERS = { min: 'up', max: 'down', middle: 'middle', split: 'split', reverse_split: 'splitDown' } as const;
const CHOICES: Record<string, ValueOrder> = {
  indomain: 'up',
  ...Object.fromEntries(Object.entries(ORDERS).map(([name, order]) => [`indomain_${name}`, order])),
};

const OPTIONS: Record<string, { measure?: Measure | undefined; down?: boolean; bisect?: boolean }> = {
  leftmost: { measure: undefined },
  ff: { measure: MEASURES.size },
  ffc: { measure: MEASURES.sizeThenWatchers },
  min: { measure: MEASURES.lowest },
  max: { measure: MEASURES.highest },
  up: { down: false },
  down: { down: true },
  step: { bisect: false },
  enum: { bisect: false },
  bisect: { bisect: true },
};

function chosen<Value>(table: Readonly<Record<string, Value>>, word: Term): Value {
  if (word instanceof Var) throw instantiationError();
  if (typeof word === 'string' && Object.hasOwn(table, word)) return table[word]!;
  const known = listed(Object.keys(table).map(quoted), { most: Infinity, joiner: 'or' });
  throw domainError('labeling_option', 'a way to search', word, `write ${known}`);
}

function strategyOf(engine: Engine, options: Term): Strategy {
  const given = itemsOf(engine, options).map((option) => chosen(OPTIONS, option));
  const { measure, down, bisect } = given.reduce((all, each) => ({ ...all, ...each }), {});
  return { measure, order: bisect ? (down ? 'splitDown' : 'split') : down ? 'down' : 'up' };
}

/** The variables of a list. A word in the list's place is more likely a slip than a value. */
function variablesIn(engine: Engine, list: Term): Term[] {
  if (typeof list === 'string') itemsOf(engine, list);
  return leavesOf(engine, list);
}

/** With a `position` of 0 the items themselves, and else that argument of each. */
function argumentsAt(items: readonly Term[], position: Term): readonly Term[] {
  const index = Number(integerFrom(position));
  if (index === 0) return items;
  return items.map((item) => {
    const argument = item instanceof Struct ? item.args[index - 1] : undefined;
    if (argument === undefined) throw typeError('compound', `a term with an argument ${index}`, item);
    return argument;
  });
}

function deleteBest(engine: Engine, [item, list, rest]: readonly Term[], position: Term, measure?: Measure): boolean {
  const items = itemsOf(engine, list!);
  if (items.length === 0) return false;
  const terms = argumentsAt(items, position);
  const known = terms.findIndex((term) => !(deref(term) instanceof Var));
  const best = !measure ? 0 : known >= 0 ? known : bestOf(engine, terms, 0, measure);
  return engine.unify(item!, items[best]!) && engine.unify(rest!, listOf(items.toSpliced(best, 1)));
}

export const SEARCH_PREDICATES: Natives = {
  'indomain/1': (engine, args) => label(engine, args),
  'indomain/2': (engine, [term, order]) =>
    label(engine, [term!], { order: chosen({ ...ORDERS, enum: 'up' } as const, order!) }),
  'label/1': (engine, [list]) => label(engine, variablesIn(engine, list!)),
  'labeling/1': (engine, [list]) => label(engine, variablesIn(engine, list!)),
  'labeling/2': (engine, [options, list]) => label(engine, variablesIn(engine, list!), strategyOf(engine, options!)),
  'search/6': (engine, [list, position, selection, choice, method, options]) => {
    chosen({ complete: true }, method!);
    if (options !== NIL) throw domainError('search_option', 'no options', options!, 'write `[]`');
    const terms = position === 0 ? variablesIn(engine, list!) : argumentsAt(itemsOf(engine, list!), position!);
    return label(engine, terms, {
      measure: chosen(SELECTIONS, selection!),
      order: chosen(CHOICES, choice!),
      stays: true,
    });
  },
  'delete/5': (engine, args) => deleteBest(engine, args, args[3]!, chosen(SELECTIONS, args[4]!)),
  'deleteff/3': (engine, args) => deleteBest(engine, args, 0, MEASURES.size),
  'minimize/2': (engine, [goal, cost]) => optimize(engine, goal!, cost!, 1),
  'maximize/2': (engine, [goal, cost]) => optimize(engine, goal!, cost!, -1),
  'bb_min/3': (engine, [goal, cost, options]) => {
    const isPlain = options instanceof Var || options === NIL || options === 'bb_options';
    if (!isPlain) throw domainError('bb_options', 'no options', options!, 'write `_`, or use `minimize/2`');
    return optimize(engine, goal!, cost!, 1);
  },
};
