// A bound on the cost must not reach a search whose first answer is then committed to: it would change that answer.
import { extended } from '../builtins/control.js';
import { unqualified } from '../machine/compile.js';
import type { Engine } from '../machine/engine.js';
import { build } from '../machine/pattern.js';
import type { Procedure } from '../machine/procedure.js';
import { atomName, deref, isAtom, isStruct, operandsOf, struct, Struct, Var, type Term } from '../term.js';
import { CONDITIONS } from './spellings.js';

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** Their first argument is committed to. */
const CONDITIONALS = words('-> --> *-> \\+ not once ignore minimize maximize min_max bb_min');
/** Any argument may be a goal whose solutions are all looked at. */
const COLLECTORS = words('findall forall bagof setof aggregate_all');
const TRANSPARENT = words(', ; : ^ do catch block');
/** They call their first argument with as many more as they have, and the filters with one. */
const APPLIERS = words('call maplist checklist foldl');
const FILTERS = words('include exclude partition');
/** What they give first depends on the ranges of their variables. */
const SEARCHES = words(
  'labeling label indomain search minimize maximize min_max bb_min allocate member memberchk between select nth0 nth1 ' +
    'permutation element alldifferent',
);

const goalsOf = (engine: Engine, joiner: string, whole: Term): Term[] =>
  operandsOf(joiner, whole, undefined, engine).map(({ term }) => term);

class Analysis {
  private readonly searching = new Set<Procedure>();
  private readonly committing = new Set<Procedure>();

  constructor(private readonly engine: Engine) {}

  commits(goal: Term): boolean {
    return this.reaches(goal, this.committing, (term) => {
      if (!(term instanceof Struct)) return false;
      if (CONDITIONALS.has(term.name)) return this.maySearch(term.args[0]!);
      if (COLLECTORS.has(term.name)) return term.args.some((arg) => this.searches(arg));
      const goals = term.name === ',' ? goalsOf(this.engine, ',', term) : [];
      return goals
        .slice(
          0,
          Math.max(
            goals.findLastIndex((each) => cuts(this.engine, each)),
            0,
          ),
        )
        .some((each) => this.maySearch(each));
    });
  }

  /** A goal that is yet to be given could be any. */
  private maySearch(goal: Term): boolean {
    const term = deref(goal);
    return (isStruct(term, 'call', 1) ? deref(term.args[0]!) : term) instanceof Var || this.searches(term);
  }

  private searches(goal: Term): boolean {
    this.searching.clear();
    return this.reaches(
      goal,
      this.searching,
      (term) => term instanceof Struct && (SEARCHES.has(term.name) || CONDITIONS.has(term.name)),
    );
  }

  /** Whether `test` holds of a goal that this one may call, the clauses of the program's own predicates included. */
  private reaches(goal: Term, seen: Set<Procedure>, test: (goal: Term) => boolean): boolean {
    const waiting = [goal];
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      this.engine.spend(1);
      const term = deref(next);
      if (test(term)) return true;
      if (!(term instanceof Struct) && !isAtom(term)) continue;
      const [name, args] = term instanceof Struct ? [term.name, term.args] : [atomName(term), []];
      if (name === ',') for (const each of goalsOf(this.engine, ',', term)) waiting.push(each);
      else if (TRANSPARENT.has(name) || CONDITIONALS.has(name) || COLLECTORS.has(name)) waiting.push(...args);
      else if (APPLIERS.has(name) || FILTERS.has(name)) waiting.push(applied(args, FILTERS.has(name)));
      const procedure = this.engine.database.find(name, args.length);
      if (!procedure || seen.has(procedure)) continue;
      seen.add(procedure);
      for (let link = procedure.candidates(undefined); link; link = link.next)
        if (link.clause.erased === 0) waiting.push(build(this.engine, link.clause.bodyPattern, []));
    }
    return false;
  }
}

function applied([closure = true, ...more]: readonly Term[], isFilter: boolean): Term {
  const goal = unqualified(closure);
  return goal instanceof Struct || typeof goal === 'string' ? extended(goal, isFilter ? more.slice(0, 1) : more) : goal;
}

/** Whether it holds a cut that reaches the goals before it. */
function cuts(engine: Engine, goal: Term): boolean {
  const term = deref(goal);
  if (term instanceof Struct && ['->', '-->', '*->'].includes(term.name)) return cuts(engine, term.args.at(-1)!);
  if (isStruct(term, ',', 2) || isStruct(term, ';', 2))
    return goalsOf(engine, term.name, term).some((each) => cuts(engine, each));
  return term === '!';
}

/** Two goals that mean `goal` when run in turn. The second commits to no search, so a bound may be posted before it. */
export function splitAtLastCommit(engine: Engine, goal: Term): [Term, Term] {
  const analysis = new Analysis(engine);
  const goals = goalsOf(engine, ',', goal);
  const end = goals.findLastIndex((each) => cuts(engine, each) || analysis.commits(each)) + 1;
  const joined = (part: Term[]): Term => part.reduceRight<Term>((rest, each) => struct(',', each, rest), true);
  return end === 0 ? [true, goal] : [joined(goals.slice(0, end)), joined(goals.slice(end))];
}
