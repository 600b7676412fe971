import { didYouMean, listed, quoted } from '../../diagnostics/index.js';
import { standardError, type Thrown } from '../errors.js';
import { struct } from '../term.js';
import type { Procedure } from './procedure.js';

/** What other systems offer, and no goal here can do. */
const OUT_OF_REACH = Object.entries({
  'reach files or read input':
    'open close see seen tell told read read_term get_char get exists exists_file delete_file cd getcwd mkdir',
  'reach the network': 'socket connect tcp_connect http_open',
  'run programs': 'shell system sh exec process_create',
  'end the program': 'halt abort exit',
  'reach the environment': 'getenv setenv argv',
  'read the clock': 'get_time cputime statistics date sleep',
  'depend on chance': 'random frandom random_between random_member random_permutation seed',
});

function hintFor({ name, arity }: Procedure, known: readonly Procedure[]): string {
  const arities = new Set(known.flatMap((each) => (each.name === name ? each.arity : [])));
  const counts = listed([...arities].sort((a, b) => a - b).map(String), { joiner: 'or' });
  if (arities.size > 0) return `${quoted(name)} takes ${counts} ${counts === '1' ? 'argument' : 'arguments'}`;
  const refused = OUT_OF_REACH.find(([, names]) => names.split(' ').includes(name));
  if (refused) return `goals cannot ${refused[0]}, so that a description always gives the same result`;
  const byFit = known.toSorted((a, b) => Math.abs(a.arity - arity) - Math.abs(b.arity - arity));
  const names = [...byFit.map((each) => each.name), 'true', 'fail', 'false'];
  return didYouMean(name, names) ?? 'define it in a logic file, and load that with `source`';
}

export function unknownPredicate(procedure: Procedure, defined: readonly Procedure[]): Thrown {
  const known = defined.filter((each) => !each.name.startsWith('$'));
  const formal = struct('existence_error', 'procedure', struct('/', procedure.name, procedure.arity));
  return standardError(formal, `unknown predicate ${quoted(procedure.indicator)}`, hintFor(procedure, known));
}
