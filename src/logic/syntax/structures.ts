import { didYouMean, listed, quoted } from '../../diagnostics/index.js';
import { isStruct, Struct, Var, type Term } from '../term.js';
import type { Operators } from './operators.js';

/** ECLiPSe's `name{field: Value}`, with a new variable for each field that it leaves out. */
export function namedStructure(
  { structures }: Operators,
  name: string,
  entries: readonly Term[],
  refuse: (message: string, hint: string) => never,
): Struct {
  const fields = structures.get(name);
  if (!fields) {
    const declare = `declare it first, with ${quoted(`:- local struct(${name}(field, ...)).`)}`;
    return refuse(`unknown structure ${quoted(name)}`, didYouMean(name, structures.keys()) ?? declare);
  }
  const values = new Map<Term, Term>();
  for (const entry of entries) {
    const [field, value] = isStruct(entry, ':', 2) ? entry.args : [];
    if (typeof field !== 'string' || !fields.includes(field) || values.has(field)) {
      const known = listed(fields.map(quoted), { most: Infinity, joiner: 'or' });
      return refuse(`expected distinct fields of ${quoted(name)}`, `write each as \`field: Value\`, with ${known}`);
    }
    values.set(field, value!);
  }
  return new Struct(
    name,
    fields.map((field) => values.get(field) ?? new Var()),
  );
}
