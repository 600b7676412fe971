// A bound on the cost must not reach a search whose first answer is then committed to: it would change that answer.
import type { Engine } from '../machine/engine.js';
import { build } from '../machine/pattern.js';
import type { Procedure } from '../machine/procedure.js';
import { atomName, deref, isAtom, isStruct, operandsOf, struct, Struct, type Term } from '../term.js';
import { CONDITIONS } from './spellings.js';

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** Their first argument is committed to. */
const CONDITIONALS = words('-> --> *-> \\+ not once ignore minimize maximize bb_min');
/** Any argument may be a goal whose solutions are all looked at. */
const COLLECTORS = words('findall forall bagof setof aggregate_all');
const TRANSPARENT = words(', ; : ^ do call catch');
/** What they give first depends on the ranges of their variables. */
const SEARCHES = words(
  'labeling label indomain search minimize maximize bb_min allocate member memberchk between select nth0 nth1 ' +
    'permutation element alldifferent',
);

class Analysis {
  private readonly searching = new Set<Procedure>();
  private readonly committing = new Set<Procedure>();

  constructor(private readonly engine: Engine) {}

  commits(goal: Term): boolean {
    return this.reaches(goal, this.committing, (term) => {
      if (!(term instanceof Struct)) return false;
      if (CONDITIONALS.has(term.name)) return this.searches(term.args[0]!);
      if (COLLECTORS.has(term.name)) return term.args.some((arg) => this.searches(arg));
      const goals = term.name === ',' ? operandsOf(',', term).map((each) => each.term) : [];
      return goals.slice(0, Math.max(goals.findLastIndex(cuts), 0)).some((each) => this.searches(each));
    });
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
      if (name === ',') for (const each of operandsOf(',', term)) waiting.push(each.term);
      else if (TRANSPARENT.has(name) || CONDITIONALS.has(name) || COLLECTORS.has(name)) waiting.push(...args);
      const procedure = this.engine.database.find(name, args.length);
      if (!procedure || seen.has(procedure)) continue;
      seen.add(procedure);
      for (let link = procedure.candidates(undefined); link; link = link.next)
        if (link.clause.erased === 0) waiting.push(build(this.engine, link.clause.bodyPattern, []));
    }
    return false;
  }
}

/** Whether it holds a cut that reaches the goals before it. */
function cuts(goal: Term): boolean {
  const term = deref(goal);
  if (term instanceof Struct && ['->', '-->', '*->'].includes(term.name)) return cuts(term.args.at(-1)!);
  if (isStruct(term, ',', 2) || isStruct(term, ';', 2))
    return operandsOf(term.name, term).some((each) => cuts(each.term));
  return term === '!';
}

/** Two goals that mean `goal` when run in turn. The second commits to no search, so a bound may be posted before it. */
export function splitAtLastCommit(engine: Engine, goal: Term): [Term, Term] {
  const analysis = new Analysis(engine);
  const goals = operandsOf(',', goal).map(({ term }) => term);
  const end = goals.findLastIndex((each) => cuts(each) || analysis.commits(each)) + 1;
  const joined = (part: Term[]): Term => part.reduceRight<Term>((rest, each) => struct(',', each, rest), true);
  return end === 0 ? [true, goal] : [joined(goals.slice(0, end)), joined(goals.slice(end))];
}
