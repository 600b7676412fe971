import { quoted } from '../../diagnostics/index.js';
import { keyOf, nextMatch, type Clause } from '../machine/clauses.js';
import { callableOf, partsOfClause, unqualified, type Callable } from '../machine/compile.js';
import { cannotChange, type Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import { match, matchAll, type Slots } from '../machine/pattern.js';
import type { Native, Procedure } from '../machine/procedure.js';
import { deref, struct, Var, type Term } from '../term.js';
import { tryEach } from './search.js';

/** A clause takes about as long to compile as this many calls, and it stays in memory. */
const STEPS_PER_CLAUSE = 40;

/** The procedure of a head, which is either dynamic or not yet defined. */
function changeable(engine: Engine, { name, args }: Callable): Procedure {
  const procedure = engine.database.procedure(name, args.length);
  const { dynamic, defined, standard, isControl, reserved, indicator } = procedure;
  if (isControl || reserved) throw cannotChange(procedure, 'cannot be changed', 'choose another name');
  if (!dynamic && (defined || standard))
    throw cannotChange(procedure, 'is not dynamic', `declare it first, with ${quoted(`:- dynamic ${indicator}.`)}`);
  engine.hasSideEffects = true;
  return procedure;
}

function asserting(atStart: boolean): Native {
  return (engine, [clause]) => {
    const procedure = changeable(engine, partsOfClause(clause!).head);
    engine.spend(STEPS_PER_CLAUSE);
    engine.database.addClause(clause!, atStart);
    procedure.dynamic = true;
    return true;
  };
}

/** The clauses that there are now, whatever changes while they are tried. */
function* candidates(engine: Engine, procedure: Procedure, args: readonly Term[]): Generator<Clause> {
  const key = keyOf(args[0] === undefined ? undefined : deref(args[0]));
  const { generation } = procedure;
  let link = nextMatch(engine, procedure.candidates(key), key, generation);
  for (; link; link = nextMatch(engine, link.next, key, generation)) yield link.clause;
}

function matches(engine: Engine, clause: Clause, args: readonly Term[], body: Term): boolean {
  const slots: Slots = new Array<Term | undefined>(clause.slotCount);
  return matchAll(engine, clause.head, args, slots) && match(engine, clause.bodyPattern, body, slots);
}

const retract: Native = (engine, [term]) => {
  const { head, body } = partsOfClause(term!);
  const procedure = changeable(engine, head);
  return tryEach(engine, candidates(engine, procedure, head.args), (clause) => {
    // A constraint on the arguments may still refuse the match, and it runs before the step.
    const erase = (): boolean => {
      if (clause.erased === 0) procedure.erase(clause);
      return true;
    };
    return matches(engine, clause, head.args, body) && engine.run(erase);
  });
};

const retractAll: Native = (engine, [term]) => {
  const head = callableOf(unqualified(term!), 'the head of a clause');
  changeable(engine, head);
  engine.database.claim(head.name, head.args.length).dynamic = true;
  engine.orElse(() => true);
  engine.run(() => false);
  return retract(engine, [struct(':-', term!, new Var())]);
};

const clauseOf: Native = (engine, [term, body]) => {
  const { name, args } = callableOf(unqualified(term!), 'the head of a clause');
  const procedure = engine.database.procedure(name, args.length);
  if (procedure.standard ?? (procedure.reserved || procedure.isControl))
    throw cannotChange(procedure, 'is built in, and has no clauses to show', 'name a predicate of your own');
  return tryEach(engine, candidates(engine, procedure, args), (clause) => matches(engine, clause, args, body!));
};

export const DYNAMIC: Natives = {
  'assert/1': asserting(false),
  'assertz/1': asserting(false),
  'asserta/1': asserting(true),
  'retract/1': retract,
  'retractall/1': retractAll,
  'clause/2': clauseOf,
};
