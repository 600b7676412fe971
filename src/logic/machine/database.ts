import { didYouMean, listed, quoted, type Span } from '../../diagnostics/index.js';
import { standardError, typeError, type Thrown } from '../errors.js';
import { atomName, deref, isAtom, isStruct, struct, Struct, type Term } from '../term.js';
import { BodyCompiler, CONTROL_CONSTRUCTS } from './goal.js';
import { Numbering } from './pattern.js';
import { Clause, Procedure, type Native } from './procedure.js';

/** By `name/arity`. */
export type Natives = Readonly<Record<string, Native>>;

/** What every program can call without defining it. */
export interface Library {
  find(name: string, arity: number): Procedure | undefined;
  all(): Iterable<Procedure>;
}

export class Database {
  private readonly byName = new Map<string, (Procedure | undefined)[]>();

  constructor(private readonly library?: Library) {}

  /** Always the same object, so that a goal can hold it before it is defined. */
  procedure(name: string, arity: number): Procedure {
    let byArity = this.byName.get(name);
    if (!byArity) this.byName.set(name, (byArity = []));
    let procedure = byArity[arity];
    if (procedure) return procedure;
    byArity[arity] = procedure = new Procedure(name, arity);
    procedure.standard = this.library?.find(name, arity);
    procedure.native = procedure.standard?.native;
    return procedure;
  }

  find(name: string, arity: number): Procedure | undefined {
    const procedure = this.byName.get(name)?.[arity];
    return procedure?.defined ? procedure : undefined;
  }

  all(): Procedure[] {
    return [...this.byName.values()].flat().filter((each): each is Procedure => each?.defined === true);
  }

  addNatives(natives: Natives): void {
    for (const [indicator, native] of Object.entries(natives)) {
      const slash = indicator.lastIndexOf('/');
      this.claim(indicator.slice(0, slash), Number(indicator.slice(slash + 1))).native = native;
    }
  }

  /** The procedure, for a program to define. That hides the library's. */
  claim(name: string, arity: number): Procedure {
    if (CONTROL_CONSTRUCTS.includes(`${name}/${arity}`)) {
      const formal = struct('permission_error', 'modify', 'static_procedure', struct('/', name, arity));
      const hint = name === ',' ? 'end each clause with a full stop' : 'choose another name';
      throw standardError(formal, `${quoted(`${name}/${arity}`)} cannot be defined`, hint);
    }
    const procedure = this.procedure(name, arity);
    procedure.takeOver();
    return procedure;
  }

  /** `term` is `Head :- Body`, or a fact. Gives the procedure that it joins. */
  addClause(term: Term, atStart = false): Procedure {
    const whole = deref(term);
    const isRule = isStruct(whole, ':-', 2);
    const [head, body] = isRule ? [deref(whole.args[0]!), whole.args[1]!] : [whole, true];
    if (!(head instanceof Struct) && !isAtom(head)) throw typeError('callable', 'the head of a clause', head);
    const [name, args] = head instanceof Struct ? [head.name, head.args] : [atomName(head), []];
    const numbering = new Numbering();
    const patterns = args.map((arg) => numbering.patternOf(arg));
    const span: Span | undefined = isRule ? whole.place?.parts[1] : undefined;
    const goals = new BodyCompiler(this, numbering).compile(body, span, undefined);
    const bodyPattern = numbering.patternOf(body);
    const procedure = this.claim(name, args.length);
    procedure.add(new Clause(patterns, goals, bodyPattern, numbering.count), atStart);
    return procedure;
  }

  unknown({ name, arity }: Procedure): Thrown {
    const known = [...this.all(), ...(this.library?.all() ?? [])].filter((each) => !each.name.startsWith('$'));
    const arities = new Set(known.flatMap((each) => (each.name === name ? each.arity : [])));
    const counts = listed([...arities].sort((a, b) => a - b).map(String), { joiner: 'or' });
    const byFit = known.toSorted((a, b) => Math.abs(a.arity - arity) - Math.abs(b.arity - arity));
    const hint =
      arities.size > 0
        ? `${quoted(name)} takes ${counts} ${counts === '1' ? 'argument' : 'arguments'}`
        : (didYouMean(name, [...byFit.map((each) => each.name), 'true', 'fail', 'false']) ??
          'define it in a logic file, and load that with `source`');
    const formal = struct('existence_error', 'procedure', struct('/', name, arity));
    return standardError(formal, `unknown predicate ${quoted(`${name}/${arity}`)}`, hint);
  }
}
