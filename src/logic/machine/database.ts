import { quoted } from '../../diagnostics/index.js';
import { standardError, type Thrown } from '../errors.js';
import { struct, type Budget, type Term } from '../term.js';
import { compileClause, CONTROL_CONSTRUCTS, partsOfClause } from './compile.js';
import { Procedure, type Native } from './procedure.js';
import { unknownPredicate } from './unknown.js';

/** By `name/arity`. */
export type Natives = Readonly<Record<string, Native>>;

/** What every program can call without defining it. */
export interface Library {
  find(name: string, arity: number): Procedure | undefined;
  all(): Iterable<Procedure>;
}

const UNLIMITED: Budget = { spend: () => undefined };

export function cannotChange({ name, arity, indicator }: Procedure, complaint: string, hint: string): Thrown {
  const formal = struct('permission_error', 'modify', 'static_procedure', struct('/', name, arity));
  return standardError(formal, `${quoted(indicator)} ${complaint}`, hint);
}

export class Database {
  /** The text of each program that was loaded, by its path. */
  readonly programs = new Map<string, string>();
  private readonly byName = new Map<string, (Procedure | undefined)[]>();

  constructor(
    private readonly library?: Library,
    readonly budget = UNLIMITED,
  ) {}

  /** Always the same object, so that a goal can hold it before it is defined. */
  procedure(name: string, arity: number): Procedure {
    let byArity = this.byName.get(name);
    if (!byArity) this.byName.set(name, (byArity = []));
    let procedure = byArity[arity];
    if (procedure) return procedure;
    byArity[arity] = procedure = new Procedure(name, arity, CONTROL_CONSTRUCTS.has(`${name}/${arity}`));
    if (!procedure.isControl) procedure.standard = this.library?.find(name, arity);
    procedure.native = procedure.standard?.native;
    return procedure;
  }

  find(name: string, arity: number): Procedure | undefined {
    const procedure = this.byName.get(name)?.[arity];
    return procedure?.defined ? procedure : undefined;
  }

  all(): Procedure[] {
    return [...this.byName.values()]
      .flatMap((each) => Object.values(each))
      .filter((each): each is Procedure => each?.defined === true);
  }

  /** A program may hide those of a library, but not those that are added to its own database. */
  addNatives(natives: Natives): void {
    for (const [indicator, native] of Object.entries(natives)) {
      const slash = indicator.lastIndexOf('/');
      const procedure = this.procedure(indicator.slice(0, slash), Number(indicator.slice(slash + 1)));
      procedure.takeOver();
      procedure.native = native;
      procedure.reserved = true;
    }
  }

  /** The procedure, for a program to define. That hides the library's. */
  claim(name: string, arity: number): Procedure {
    const procedure = this.procedure(name, arity);
    if (procedure.isControl || procedure.reserved) {
      const hint = name === ',' ? 'end each clause with a full stop' : 'choose another name';
      throw cannotChange(procedure, 'cannot be defined', hint);
    }
    procedure.takeOver();
    return procedure;
  }

  /** `term` is `Head :- Body`, or a fact. */
  addClause(term: Term, atStart = false): void {
    const { head } = partsOfClause(term);
    const clause = compileClause(this, term);
    this.claim(head.name, head.args.length).add(clause, atStart);
  }

  unknown(procedure: Procedure): Thrown {
    const defined = [...this.all(), ...(this.library?.all() ?? [])];
    this.budget.spend(defined.length * 8);
    return unknownPredicate(procedure, defined);
  }
}
