import { domainError, typeError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import { unifyPatterns } from '../machine/pattern.js';
import { inlined, type Native } from '../machine/procedure.js';
import {
  ARRAY,
  atomName,
  CONS,
  isAtom,
  isInteger,
  isNumeric,
  isStruct,
  NIL,
  Real,
  Struct,
  Var,
  type Term,
} from '../term.js';
import { copyTerm, isGround, variablesOf } from '../walk.js';
import { countFrom, generate, integerFrom, itemsOf, makeList, walkList } from './arguments.js';
import { subscript } from './collections.js';
import { compareTerms } from './order.js';
import { integers, tryEach } from './search.js';

const testing =
  (test: (term: Term, engine: Engine) => boolean): Native =>
  (engine, args) =>
    test(args[0]!, engine);

const ordering =
  (holds: (order: number) => boolean): Native =>
  (engine, args) =>
    holds(compareTerms(engine, args[0]!, args[1]!));

const isAtomic = (term: Term): boolean => !(term instanceof Var || term instanceof Struct);

const nameOf = ({ name }: Struct): Term => (name === ARRAY ? NIL : name);

function termOf(name: Term, args: readonly Term[]): Term {
  if (!isAtomic(name)) throw typeError('atomic', 'a name or a number', name);
  if (args.length === 0) return name;
  if (!isAtom(name)) throw typeError('atom', 'a name', name);
  return new Struct(atomName(name), args);
}

const functor: Native = (engine, args) => {
  const [term, name, arity] = args as [Term, Term, Term];
  if (term instanceof Var)
    return engine.unify(
      term,
      termOf(
        name,
        generate(engine, countFrom(arity), () => new Var()),
      ),
    );
  if (term instanceof Struct) return engine.unify(name, nameOf(term)) && engine.unify(arity, term.args.length);
  return engine.unify(name, term) && engine.unify(arity, 0);
};

const argument: Native = (engine, [position, term, value]) => {
  if (!(term instanceof Struct)) throw typeError('compound', 'a compound term', term!);
  if (isStruct(position!, CONS, 2)) return engine.unify(value!, subscript(engine, term, position));
  const at = (index: number): boolean => {
    const found = term.args[index - 1];
    return found !== undefined && engine.unify(value!, found);
  };
  if (!(position instanceof Var)) return at(Number(integerFrom(position!)));
  return tryEach(engine, integers(1, term.args.length), (index) => engine.unify(position, index) && at(index));
};

const univ: Native = (engine, [term, list]) => {
  if (!(term instanceof Var))
    return engine.unify(list!, makeList(engine, term instanceof Struct ? [nameOf(term), ...term.args] : [term!]));
  const [name, ...args] = itemsOf(engine, list!);
  if (name === undefined) throw domainError('non_empty_list', 'a list that starts with a name', NIL);
  return engine.unify(term, termOf(name, args));
};

/** It tries the unification with all that this wakes, so a value outside a variable's range does not unify. */
const differs: Native = (engine, args) => {
  const { height } = engine;
  engine.orElse(() => true);
  engine.run(() => {
    engine.cutTo(height);
    return false;
  });
  return engine.unify(args[0]!, args[1]!);
};

export const TERMS: Natives = {
  '=/2': inlined((engine, args, slots) => unifyPatterns(engine, args[0]!, args[1]!, slots)),
  '\\=/2': differs,
  '==/2': ordering((order) => order === 0),
  '\\==/2': ordering((order) => order !== 0),
  '@</2': ordering((order) => order < 0),
  '@>/2': ordering((order) => order > 0),
  '@=</2': ordering((order) => order <= 0),
  '@>=/2': ordering((order) => order >= 0),
  'compare/3': (engine, [sign, left, right]) =>
    engine.unify(sign!, '<=>'[Math.sign(compareTerms(engine, left!, right!)) + 1]!),
  'var/1': testing((term) => term instanceof Var),
  'nonvar/1': testing((term) => !(term instanceof Var)),
  'atom/1': testing(isAtom),
  'string/1': testing((term) => typeof term === 'string'),
  'boolean/1': testing((term) => typeof term === 'boolean'),
  'number/1': testing(isNumeric),
  'integer/1': testing(isInteger),
  'float/1': testing((term) => term instanceof Real),
  'real/1': testing((term) => term instanceof Real),
  'atomic/1': testing(isAtomic),
  'compound/1': testing((term) => term instanceof Struct),
  'callable/1': testing((term) => term instanceof Struct || (isAtom(term) && term !== NIL)),
  'is_list/1': testing((term, engine) => walkList(engine, term).tail === NIL),
  'ground/1': testing((term, engine) => isGround(engine, term)),
  'functor/3': functor,
  'arg/3': argument,
  '=../2': univ,
  'copy_term/2': (engine, [term, copy]) => engine.unify(copy!, copyTerm(engine, term!)),
  'term_variables/2': (engine, [term, list]) => engine.unify(list!, makeList(engine, variablesOf(engine, term!))),
};
