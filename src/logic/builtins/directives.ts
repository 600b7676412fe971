import { domainError, Halted, standardError, typeError } from '../errors.js';
import { conjuncts } from '../machine/compile.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { OPERATOR_TYPES, TOP_PRIORITY } from '../syntax/operators.js';
import { deref, isList, isStruct, struct, Struct, type Term } from '../term.js';
import { checkItemCount, countFrom, itemsOf } from './arguments.js';

/** A declaration names its subjects in a list, or with commas between them. */
function subjectsOf(engine: Engine, whole: Term): Term[] {
  return conjuncts(engine, whole).flatMap(({ term }) => (isList(term) ? itemsOf(engine, term) : [term]));
}

const declareDynamic: Native = (engine, [subjects]) => {
  for (const subject of subjectsOf(engine, subjects!)) {
    const [name, arity] = isStruct(subject, '/', 2) ? subject.args.map(deref) : [];
    if (typeof name !== 'string') throw typeError('predicate_indicator', 'a name and an arity, such as `p/2`', subject);
    checkItemCount(countFrom(arity!));
    engine.database.claim(name, countFrom(arity!)).dynamic = true;
  }
  return true;
};

const defineOperators: Native = (engine, [priority, type, subjects]) => {
  const level = countFrom(priority!);
  if (level > TOP_PRIORITY) throw domainError('operator_priority', `a priority up to ${TOP_PRIORITY}`, priority!);
  const known = OPERATOR_TYPES.find((each) => each === type);
  if (!known) throw domainError('operator_specifier', `one of ${OPERATOR_TYPES.join(', ')}`, type!);
  const names = subjectsOf(engine, subjects!).map((name) => {
    if (typeof name !== 'string') throw typeError('atom', 'the name of an operator', name);
    if (name !== ',' && name !== '|') return name;
    const formal = struct('permission_error', 'modify', 'operator', name);
    throw standardError(formal, '`,` and `|` cannot be changed as operators', 'choose another name');
  });
  const { infix, prefix, postfix } = engine.operators;
  // The table is copied.
  engine.spend(infix.size + prefix.size + postfix.size);
  engine.operators.define(level, known, names);
  return true;
};

function defineStructure(engine: Engine, prototype: Term): void {
  const fields = prototype instanceof Struct ? prototype.args.map(deref) : [];
  if (!(prototype instanceof Struct) || !fields.every((field) => typeof field === 'string'))
    throw typeError('compound', 'a name with its fields, such as `task(start, duration)`', prototype);
  const { operators } = engine;
  engine.spend(operators.structures.size + fields.length);
  operators.structures = new Map(operators.structures).set(prototype.name, fields);
}

/** There are no modules, so only the operators and structures among what is exported have an effect. */
const exporting: Native = (engine, args) =>
  subjectsOf(engine, args.at(-1)!).every((subject) => {
    if (isStruct(subject, 'struct', 1)) defineStructure(engine, deref(subject.args[0]!));
    return !isStruct(subject, 'op', 3) || defineOperators(engine, subject.args.map(deref));
  });

const loading: Native = (engine, [files]) => {
  if (subjectsOf(engine, files!).every((file) => isStruct(file, 'library', 1))) return true;
  throw new Halted('this goal cannot load a file', 'load it with `source("file")`');
};

const accepted: Native = () => true;

export const DIRECTIVES: Natives = {
  'dynamic/1': declareDynamic,
  'multifile/1': declareDynamic,
  'op/3': defineOperators,
  'module/2': exporting,
  'export/1': exporting,
  'local/1': exporting,
  'use_module/1': loading,
  'use_module/2': loading,
  'ensure_loaded/1': loading,
  'consult/1': loading,
  'compile/1': loading,
  'lib/1': accepted,
  'module/1': accepted,
  'import/1': accepted,
  'mode/1': accepted,
  'discontiguous/1': accepted,
  'comment/2': accepted,
  'pragma/1': accepted,
};
