import type { Relation } from '../fleet/index.js';
import { Struct, type Term } from '../logic/index.js';
import type { Conjunct, Program } from './program.js';
import { COMPARISONS, CONNECTIVES, indicatorOf, itemsIn, LABEL_GOALS, partsOf } from './vocabulary.js';

export type Symmetry = Pick<Relation, 'kinds' | 'seesSharing'>;

/**
 * Hosts are alike only if all that the goals can learn of a VM's host is some of its labels, whether it is another's,
 * and whether it is one that they name. A host that reaches any other goal could be told by its spelling.
 */
export function symmetryOf(
  program: Program,
  conjuncts: readonly Conjunct[],
  isHost: (term: Term) => boolean,
): Symmetry {
  const { table } = program;
  const labels = new Set<string>();
  const named = new Set<Term>();
  let seesSharing = false;
  const holdsHost = (term: Term): boolean => [...partsOf(term)].some(isHost);
  const isPlain = (term: Term): boolean => isHost(term) || typeof term !== 'object';
  const operandsIn = (terms: readonly Term[]): Term[] => terms.flatMap((term) => itemsIn(term) ?? term);

  const isBlind = (goal: Term): boolean => {
    if (!holdsHost(goal)) return true;
    if (!(goal instanceof Struct) || !program.isStandard(goal)) return false;
    const indicator = indicatorOf(goal);
    if (CONNECTIVES.has(indicator)) return goal.args.every(isBlind);
    if (LABEL_GOALS.has(indicator)) {
      const [hosts, name, ...values] = goal.args;
      if (typeof name === 'string') labels.add(name);
      return typeof name === 'string' && operandsIn([hosts!]).every(isPlain) && !values.some(holdsHost);
    }
    const operands = operandsIn(goal.args);
    for (const operand of operands) named.add(operand);
    seesSharing = true;
    return COMPARISONS.has(indicator) && operands.every(isPlain);
  };

  if (program.asksByName || program.changesState || !conjuncts.every(({ term }) => isBlind(term)))
    return { kinds: Int32Array.from(table.names.keys()), seesSharing: false };
  const known = new Map<string, number>();
  const kinds = Int32Array.from(table.names, (name, host) => {
    const traits = JSON.stringify(named.has(name) ? name : [...labels].map((label) => table.labels.get(label)?.[host]));
    if (!known.has(traits)) known.set(traits, known.size);
    return known.get(traits)!;
  });
  return { kinds, seesSharing };
}
