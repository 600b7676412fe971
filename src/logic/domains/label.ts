import { attributeOf } from '../attribute.js';
import type { Engine } from '../machine/engine.js';
import type { Store } from '../store.js';
import { deref, Var, type Term } from '../term.js';
import { Domain, domainOf } from './domain.js';
import { noFiniteDomainError } from './errors.js';
import type { Watcher } from './integer-set.js';
import { retirePigeonholes } from './pigeonhole.js';
import { ALL_INTEGERS, intervalsOf, rangeFrom, valuesIn } from './ranges.js';

const VARIABLES_PER_STEP = 16;

/** The variable with the least measure goes first, and of equals the leftmost. */
export type Measure = (domain: Domain) => number;

export const MEASURES = {
  size: ({ size }) => size,
  largestSize: ({ size }) => -size,
  lowest: ({ min }) => min,
  highest: ({ max }) => -max,
  sizeThenWatchers: (domain) => domain.size + 1 / (2 + watcherCount(domain)),
  mostWatchers: (domain) => -watcherCount(domain),
  regret: (domain) => domain.min - valuesIn(domain.ranges(), 2).at(-1)!,
} satisfies Record<string, Measure>;

function watcherCount({ onBinding, onBounds, onDomain }: Domain): number {
  let count = 0;
  for (const first of [onBinding, onBounds, onDomain])
    for (let at: Watcher | undefined = first; at; at = at.next) count += Number(at.propagator.active);
  return count;
}

export type ValueOrder = 'up' | 'down' | 'middle' | 'median' | 'split' | 'splitDown';

export interface Strategy {
  /** Without one, from left to right. */
  readonly measure?: Measure | undefined;
  readonly order: ValueOrder;
  /** It stays with a variable until that has a value, and does not pick again after each refusal. */
  readonly stays?: boolean;
  /** Counts the choices that were taken back. */
  readonly tally?: { backtracks: number };
}

/** Gives each variable a value, and every other on backtracking. For a native or a step, as its last act. */
export function label(engine: Engine, terms: readonly Term[], strategy: Strategy = { order: 'up' }): boolean {
  const { measure, order, stays } = strategy;

  const pick = (from: number): boolean => {
    while (from < terms.length && !(deref(terms[from]!) instanceof Var)) from++;
    if (from === terms.length) return true;
    const variable = deref(terms[measure ? bestOf(engine, terms, from, measure) : from]!);
    const domain = domainOf(variable);
    if (!domain || domain.size === Infinity) throw noFiniteDomainError(domain?.describe());
    const centre = order === 'median' ? medianOf(domain) : middleOf(domain);
    const next = (): boolean => {
      const same = (stays || order === 'middle' || order === 'median') && domainOf(deref(variable));
      return same ? branch(engine, same, strategy, centre, next) : pick(from);
    };
    return branch(engine, domain, strategy, centre, next);
  };

  // As a step, so that all that is on the agenda has run before the first choice.
  return (
    terms.every((term) => settleKind(engine, deref(term))) &&
    engine.run(() => {
      retirePigeonholes(engine, terms);
      return pick(0);
    })
  );
}

function settleKind(store: Store, term: Term): boolean {
  const domain = term instanceof Var ? attributeOf(term, Domain) : undefined;
  return domain?.kind !== 'open' || !domain.isCompared || domain.keepIntegers(store, ALL_INTEGERS);
}

/** The index of the best variable from `from` on. One that has no finite domain yet comes last. */
export function bestOf(store: Store, terms: readonly Term[], from: number, measure: Measure): number {
  store.spend(Math.floor((terms.length - from) / VARIABLES_PER_STEP));
  let best = from;
  let least = Infinity;
  for (let index = from; index < terms.length; index++) {
    const domain = domainOf(deref(terms[index]!));
    if (!domain || domain.size === Infinity) continue;
    const measured = measure(domain);
    if (measured >= least) continue;
    least = measured;
    best = index;
  }
  return best;
}

function branch(
  engine: Engine,
  domain: Domain,
  { order, tally }: Strategy,
  centre: number,
  next: () => boolean,
): boolean {
  const { min, max } = domain;
  engine.run(next);
  if (order === 'split' || order === 'splitDown') {
    const middle = middleOf(domain);
    const half = (lower: boolean): boolean => domain.narrow(engine, lower ? min : middle + 1, lower ? middle : max);
    engine.orElse(() => {
      if (tally) tally.backtracks++;
      return half(order !== 'split');
    });
    return half(order === 'split');
  }
  const value = order === 'up' ? min : order === 'down' ? max : nearest(domain, centre);
  engine.orElse(() => {
    if (tally) tally.backtracks++;
    return domain.remove(engine, value);
  });
  return domain.fix(engine, value);
}

/** Below `max`, even where the sum of the ends would be rounded. */
const middleOf = ({ min, max }: Domain): number => min + Math.floor((max - min) / 2);

function medianOf(domain: Domain): number {
  let skipped = Math.floor((domain.size - 1) / 2);
  for (const [low, high] of intervalsOf(domain.ranges())) {
    if (skipped <= high - low) return low + skipped;
    skipped -= high - low + 1;
  }
  return domain.max;
}

/** Of two that are as near, the greater. */
function nearest(domain: Domain, centre: number): number {
  if (domain.has(centre)) return centre;
  const ranges = domain.ranges();
  const at = rangeFrom(ranges, centre);
  const [below, above] = [ranges[at - 1] ?? -Infinity, ranges[at] ?? Infinity];
  return centre - below < above - centre ? below : above;
}
