export const OPERATOR_TYPES = ['xfx', 'xfy', 'yfx', 'fy', 'fx', 'xf', 'yf'] as const;
type OperatorType = (typeof OPERATOR_TYPES)[number];

export interface Operator {
  readonly priority: number;
  /** The highest priority of the operand on each side. */
  readonly left: number;
  readonly right: number;
}

export const TOP_PRIORITY = 1200;
export const ARGUMENT_PRIORITY = 999;

const STANDARD: readonly (readonly [number, OperatorType, string])[] = [
  [1200, 'xfx', ':- -->'],
  [1200, 'fx', ':- ?-'],
  [1150, 'fx', 'dynamic discontiguous export import initialization local mode multifile'],
  [1100, 'xfy', '; do'],
  [1050, 'xfy', '-> *->'],
  [1050, 'xfx', 'from'],
  [1000, 'xfy', ','],
  [900, 'fy', '\\+ not once'],
  [790, 'yfx', '#<=> #<==>'],
  [780, 'xfy', 'implies impl => #=> #==>'],
  [770, 'yfx', 'or #\\/'],
  [760, 'yfx', 'and #/\\'],
  [750, 'fy', 'nt neg #\\ #\\+'],
  [700, 'xfx', '= \\= ~= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= <= subtype'],
  [700, 'xfx', ':: #:: &:: in ins #= #\\= #< #> #=< #<= #>= &= &\\='],
  [700, 'xfx', '$= $\\= $< $> $=< $>='],
  [700, 'xfx', 'eq equal equals neq notequal notequals lt lessthan lte lessthanequal'],
  [700, 'xfx', 'gt greaterthan gte greaterthanequal'],
  [600, 'xfx', '..'],
  [600, 'xfy', ':'],
  [500, 'yfx', '+ - /\\ \\/ xor'],
  [400, 'yfx', '* / // mod rem div << >>'],
  [200, 'xfx', '**'],
  [200, 'xfy', '^'],
  [200, 'fy', '- + \\'],
];

type Table = ReadonlyMap<string, Operator>;

export const BB_OPTIONS =
  'strategy from to delta factor solutions timeout probe_timeout report_success report_failure'.split(' ');
const STANDARD_STRUCTURES = new Map([['bb_options', BB_OPTIONS]]);

/** The operators of one program, and its named structures. */
export class Operators {
  prefix: Table = new Map();
  infix: Table = new Map();
  postfix: Table = new Map();
  /** The names of the fields of each. Like the tables, it is shared and never changed. */
  structures: ReadonlyMap<string, readonly string[]> = STANDARD_STRUCTURES;

  constructor(from: Operators | null = standard()) {
    if (from) ({ prefix: this.prefix, infix: this.infix, postfix: this.postfix } = from);
  }

  has(name: string): boolean {
    return this.infix.has(name) || this.prefix.has(name) || this.postfix.has(name);
  }

  /** People write `x=-1` and `-5..-1`, so such a run of signs is an infix operator and a minus. */
  endsInMinusSign(signs: string): boolean {
    return signs.endsWith('-') && !this.has(signs) && this.infix.has(signs.slice(0, -1));
  }

  /** A priority of 0 removes them. The table is copied, because programs share the standard one. */
  define(priority: number, type: OperatorType, names: readonly string[]): void {
    const position = type.length === 3 ? 'infix' : type.startsWith('f') ? 'prefix' : 'postfix';
    const table = new Map(this[position]);
    const [left, right] = [priority - Number(!type.startsWith('y')), priority - Number(!type.endsWith('y'))];
    for (const name of names) {
      if (priority === 0) table.delete(name);
      else table.set(name, { priority, left, right });
    }
    this[position] = table;
  }
}

let standardOperators: Operators | undefined;

function standard(): Operators {
  if (!standardOperators) {
    standardOperators = new Operators(null);
    for (const [priority, type, names] of STANDARD) standardOperators.define(priority, type, names.split(' '));
  }
  return standardOperators;
}
