import { listed, quoted } from '../../diagnostics/index.js';
import { countFrom, itemsOf, makeList } from '../builtins/arguments.js';
import { leavesOf, membersOf, selected } from '../builtins/collections.js';
import { keyAt } from '../builtins/lists.js';
import { domainError, instantiationError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { BB_OPTIONS } from '../syntax/operators.js';
import { deref, isStruct, NIL, struct, Var, type Term } from '../term.js';
import { bestOf, label, MEASURES, type Measure, type Strategy, type ValueOrder } from './label.js';
import { optimize } from './minimize.js';

const SELECTIONS = {
  input_order: undefined,
  first_fail: MEASURES.size,
  anti_first_fail: MEASURES.largestSize,
  smallest: MEASURES.lowest,
  largest: MEASURES.highest,
  most_constrained: MEASURES.sizeThenWatchers,
  occurrence: MEASURES.mostWatchers,
  max_regret: MEASURES.regret,
};

const ORDERS = {
  min: 'up',
  max: 'down',
  middle: 'middle',
  median: 'median',
  split: 'split',
  reverse_split: 'splitDown',
} as const;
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

function deleteBest(engine: Engine, [item, list, rest]: readonly Term[], position: Term, measure?: Measure): boolean {
  const items = membersOf(engine, list!);
  if (items.length === 0) return false;
  const terms = items.map(keyAt(countFrom(position)));
  const known = terms.findIndex((term) => !(deref(term) instanceof Var));
  const best = !measure ? 0 : known >= 0 ? known : bestOf(engine, terms, 0, measure);
  return engine.unify(item!, items[best]!) && engine.unify(rest!, makeList(engine, items.toSpliced(best, 1)));
}

const search: Native = (engine, [list, position, selection, choice, method, options]) => {
  chosen({ complete: true }, method!);
  const tally = { backtracks: 0 };
  for (const option of itemsOf(engine, options!)) {
    if (!isStruct(option, 'backtrack', 1)) throw domainError('search_option', '`backtrack(Count)`', option);
    engine.run(() => engine.unify(option.args[0]!, tally.backtracks));
  }
  const terms = position === 0 ? variablesIn(engine, list!) : membersOf(engine, list!).map(keyAt(countFrom(position!)));
  const [measure, order] = [chosen(SELECTIONS, selection!), chosen(CHOICES, choice!)];
  return label(engine, terms, { measure, order, stays: true, tally });
};

/** The other options trade the best solution for time, or report progress. Here the search is always exact. */
const branchAndBound: Native = (engine, args) => {
  const [goal, cost, options] = args as [Term, Term, Term];
  if (options instanceof Var || options === NIL || options === 'bb_options') return optimize(engine, goal, cost, 1);
  if (!isStruct(options, 'bb_options', BB_OPTIONS.length))
    throw domainError('bb_options', 'options such as `bb_options{strategy: restart}`', options);
  const given = (field: string): Term => deref(options.args[BB_OPTIONS.indexOf(field)]!);
  const within = (test: string, end: Term): Term => end instanceof Var || struct(test, cost, end);
  const solutions = given('solutions');
  const givesAll = !(solutions instanceof Var) && chosen({ one: false, all: true }, solutions);
  return engine.run(within('gte', given('from')), within('lte', given('to')), () =>
    optimize(engine, goal, deref(cost), 1, givesAll),
  );
};

export const SEARCH_PREDICATES: Natives = {
  'indomain/1': (engine, [term]) => label(engine, [selected(engine, term!)]),
  'indomain/2': (engine, [term, order]) =>
    label(engine, [selected(engine, term!)], { order: chosen({ ...ORDERS, enum: 'up' } as const, order!) }),
  'label/1': (engine, [list]) => label(engine, variablesIn(engine, list!)),
  'labeling/1': (engine, [list]) => label(engine, variablesIn(engine, list!)),
  'labeling/2': (engine, [options, list]) => label(engine, variablesIn(engine, list!), strategyOf(engine, options!)),
  'search/6': search,
  'delete/5': (engine, args) => deleteBest(engine, args, args[3]!, chosen(SELECTIONS, args[4]!)),
  'deleteff/3': (engine, args) => deleteBest(engine, args, 0, MEASURES.size),
  'minimize/2': (engine, [goal, cost]) => optimize(engine, goal!, cost!, 1),
  'maximize/2': (engine, [goal, cost]) => optimize(engine, goal!, cost!, -1),
  'min_max/2': (engine, [goal, cost]) => optimize(engine, goal!, cost!, 1),
  'bb_min/3': branchAndBound,
};
