import { Struct, type Term } from '../term.js';

export type Comparison = 'eq' | 'neq' | 'lt' | 'lte' | 'gt' | 'gte';
type Connective = 'not' | 'and' | 'or' | 'implies' | 'equivalent';

export interface Meaning {
  readonly is: Comparison | Connective | 'same' | 'different' | 'in';
  readonly arity: number;
  /** Its variables can only be integers. */
  readonly integral: boolean;
}

const SPELLINGS: readonly (readonly [Meaning['is'], string, string])[] = [
  ['eq', 'eq equal equals $=', '#='],
  ['neq', 'neq notequal notequals $\\=', '#\\='],
  ['lt', 'lt lessthan $<', '#<'],
  ['lte', 'lte lessthanequal $=<', '#=< #<='],
  ['gt', 'gt greaterthan $>', '#>'],
  ['gte', 'gte greaterthanequal $>=', '#>='],
  ['same', '&=', ''],
  ['different', '&\\= ~= dif', ''],
  ['in', ':: &:: in ins', '#::'],
  ['not', 'nt', 'neg #\\ #\\+'],
  ['and', 'and', '#/\\'],
  ['or', 'or', '#\\/'],
  ['implies', 'implies impl', '=> #=> #==>'],
  ['equivalent', '', '#<=> #<==>'],
];

/** All that is true or false, and so can be a goal, an operand of a connective, or 0 or 1 in a sum. */
export const CONDITIONS: ReadonlyMap<string, Meaning> = new Map(
  SPELLINGS.flatMap(([is, ...families]) =>
    families.flatMap((names, family) => {
      const meaning = { is, arity: is === 'not' ? 1 : 2, integral: family === 1 };
      return (names.match(/\S+/g) ?? []).map((name) => [name, meaning] as const);
    }),
  ),
);

export function meaningOf(term: Term): Meaning | undefined {
  if (!(term instanceof Struct)) return undefined;
  const meaning = CONDITIONS.get(term.name);
  return meaning?.arity === term.args.length ? meaning : undefined;
}

export const isCondition = (term: Term): boolean => meaningOf(term) !== undefined;
