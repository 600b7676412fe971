import { listOf, struct, Struct, Var, type Term } from '../logic/index.js';
import { DIFFERENT, indicatorOf, itemsIn, SAME } from './vocabulary.js';

const ARITHMETIC = new Set(['+/2', '-/2', '*/2', '-/1', 'abs/1', 'min/2', 'max/2']);
/** These take their operands as they are written, and work out no sums. */
const LITERAL = new Set(['=/2', '==/2', '\\=/2', '\\==/2']);
const ORDERS = new Map(
  Object.entries({
    eq: '=:= #= is',
    neq: '=\\= #\\=',
    lt: '< #< lt lessthan',
    lte: '=< <= #=< #<= lte lessthanequal',
    gt: '> #> gt greaterthan',
    gte: '>= #>= gte greaterthanequal',
  }).flatMap(([waiting, names]) => names.split(' ').map((name) => [`${name}/2`, waiting])),
);
const LOGIC = new Map(
  Object.entries({ ',/2': 'and', 'and/2': 'and', ';/2': 'or', 'or/2': 'or', '->/2': 'and', '-->/2': 'implies' }).concat(
    Object.entries({ 'implies/2': 'implies', 'impl/2': 'implies', '\\+/1': 'nt', 'not/1': 'nt', 'nt/1': 'nt' }),
  ),
);
const TERM_ORDERS = new Map(Object.entries({ '@</2': 'lt', '@=</2': 'lte', '@>/2': 'gt', '@>=/2': 'gte' }));
const MOST_ALTERNATIVES = 200;
/** Goals work with integers of any size, but ranges end at 2^53. */
const LARGEST = 2 ** 50;

function allOrNone(parts: readonly (Term | undefined)[] | undefined): Term[] | undefined {
  return parts?.every((part) => part !== undefined) ? [...parts] : undefined;
}

function compound(name: string, parts: readonly (Term | undefined)[]): Term | undefined {
  const args = allOrNone(parts);
  return args && new Struct(name, args);
}

/**
 * Rewrites a test as a waiting goal with the same truth. That is sound only if each variable in it has a value by the
 * time that it runs, so the result is undefined unless all are `known`, and for any goal that is not listed here.
 */
export class WaitingForm {
  /** What stands for each variable whose value follows from the hosts. */
  readonly known = new Map<Term, Term>();
  /** The integers among what stands for them, each with the most that it can be from zero. */
  readonly magnitudes = new Map<Term, number>();

  constructor(
    private readonly isStandard: (goal: Struct) => boolean,
    /** What stands for the place of a VM's host in the standard order. */
    private readonly rankOf: (term: Term) => Term | undefined,
  ) {}

  /** An atom, an integer, or a list of values. */
  value(term: Term): Term | undefined {
    if (term instanceof Var) return this.known.get(term);
    if (typeof term !== 'object') return typeof term === 'bigint' ? undefined : term;
    const items = allOrNone(itemsIn(term)?.map((item) => this.value(item)));
    return items && listOf(items);
  }

  single(term: Term): Term | undefined {
    const value = this.value(term);
    return value === undefined || itemsIn(value) ? undefined : value;
  }

  singles(term: Term): Term[] | undefined {
    const value = this.value(term);
    const items = value === undefined ? undefined : itemsIn(value);
    return items?.some(itemsIn) ? undefined : items;
  }

  integer(term: Term): Term | undefined {
    const sum = this.#expression(term);
    return sum !== undefined && this.magnitudeOf(sum) <= LARGEST ? sum : undefined;
  }

  /** Infinity unless it is made of integers. */
  magnitudeOf(sum: Term): number {
    if (!(sum instanceof Struct))
      return typeof sum === 'number' ? Math.abs(sum) : (this.magnitudes.get(sum) ?? Infinity);
    const parts = sum.args.flatMap((arg) => itemsIn(arg) ?? arg).map((part) => this.magnitudeOf(part));
    return parts.reduce((all, part) => (sum.name === '*' ? all * part : all + part));
  }

  #expression(term: Term): Term | undefined {
    if (!(term instanceof Struct)) return this.single(term);
    if (ARITHMETIC.has(indicatorOf(term)))
      return compound(
        term.name,
        term.args.map((arg) => this.integer(arg)),
      );
    const items = ['sum/1', 'min/1', 'max/1'].includes(indicatorOf(term)) ? this.singles(term.args[0]!) : undefined;
    return items?.length ? struct(term.name, listOf(items)) : undefined;
  }

  test(goal: Term): Term | undefined {
    if (goal === true || goal === false || goal === 'fail') return struct('eq', Number(goal === true), 1);
    if (!(goal instanceof Struct) || !this.isStandard(goal)) return undefined;
    const indicator = indicatorOf(goal);
    const [first, second] = goal.args as [Term, Term];
    if (indicator === ';/2' && indicatorOf(first) === '->/2') {
      const [condition, then] = (first as Struct).args.map((arg) => this.test(arg));
      const otherwise = compound('and', [compound('nt', [condition]), this.test(second)]);
      return compound('or', [compound('and', [condition, then]), otherwise]);
    }
    if (LOGIC.has(indicator))
      return compound(
        LOGIC.get(indicator)!,
        goal.args.map((arg) => this.test(arg)),
      );
    if (indicator === 'member/2' || indicator === 'memberchk/2')
      return this.#oneOf(this.single(first), this.singles(second));
    if (TERM_ORDERS.has(indicator)) return compound(TERM_ORDERS.get(indicator)!, goal.args.map(this.rankOf));
    const equality = SAME.has(indicator) ? 'eq' : DIFFERENT.has(indicator) ? 'neq' : undefined;
    const ofValues = equality && compound(equality, [this.single(first), this.single(second)]);
    const order =
      LITERAL.has(indicator) || (indicator === 'is/2' && first instanceof Struct)
        ? undefined
        : (equality ?? ORDERS.get(indicator));
    return ofValues ?? (order && compound(order, [this.integer(first), this.integer(second)]));
  }

  #oneOf(value: Term | undefined, options: readonly Term[] | undefined): Term | undefined {
    if (value === undefined || !options?.length || options.length > MOST_ALTERNATIVES) return undefined;
    return options.map((option) => struct('eq', value, option)).reduce((either, or) => struct('or', either, or));
  }
}
