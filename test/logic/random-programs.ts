import fc from 'fast-check';

const LEVELS = 4;

const variables = fc.constantFrom('A', 'B', 'C', 'D');
const numbers = fc.integer({ min: -1, max: 3 }).map((value) => `(${value})`);
const leaves = fc.oneof({ weight: 4, arbitrary: variables }, { weight: 2, arbitrary: numbers }, fc.constant('a'));

/** Each `?` of the template becomes one of the parts. */
const form = (template, ...parts) =>
  fc.tuple(...parts).map((texts) => texts.reduce((text, part) => text.replace('?', part), template));

const terms = fc.oneof({ weight: 6, arbitrary: leaves }, form('f(?)', leaves), form('[?|?]', leaves, leaves));
const signs = fc.constantFrom('+', '-', '*', '//', 'mod');

/** A predicate calls only those of lower levels, so every program ends. */
function goalsAt(level) {
  const calls =
    level === 0 ? form('between(0, 2, ?)', fc.constant('D')) : form('p?(?, ?)', fc.nat(level - 1), terms, terms);
  const simple = fc.oneof(
    { weight: 4, arbitrary: calls },
    { weight: 3, arbitrary: form('member(?, [?, ?, ?])', variables, numbers, terms, numbers) },
    { weight: 3, arbitrary: form('? ? ?', terms, fc.constantFrom('=', '=', '=', '\\=', '==', '\\=='), terms) },
    { weight: 2, arbitrary: fc.constantFrom('!', '!', '!', 'true', 'fail') },
    form('(integer(A), integer(B) -> ? is (A ? B) ; true)', variables, signs),
    // SWI-Prolog takes a list of one item as a number.
    form('(compound(A) -> true ; catch(? is ? ? A, error(_, _), true))', variables, numbers, signs),
    form('(integer(C) -> C ? ? ; true)', fc.constantFrom('<', '>=', '=\\='), numbers),
    form('(? == ? -> throw(f(?)) ; true)', variables, numbers, leaves),
  );
  return fc.letrec((tie) => {
    const goal = tie('goal');
    const compound = fc.oneof(
      { weight: 4, arbitrary: form('(?, ?)', goal, goal) },
      { weight: 3, arbitrary: form('(? ; ?)', goal, goal) },
      { weight: 2, arbitrary: form('(? ? ? ; ?)', goal, fc.constantFrom('->', '*->'), goal, goal) },
      form('(? -> ?)', goal, goal),
      form('?((?))', fc.constantFrom('\\+', 'call', 'once', 'ignore'), goal),
      form('catch((?), ?, (?))', goal, fc.constantFrom('_', 'f(0)', 'f(a)'), goal),
      form('catch((?), f(Ball), ? = Ball)', goal, variables),
      form('findall(?, (?), ?)', terms, goal, variables),
    );
    return { goal: fc.oneof({ maxDepth: 2 }, simple, { weight: 2, arbitrary: compound }) };
  }).goal;
}

const predicateAt = (level) => {
  // SWI-Prolog 9.0 can lose the link between the arguments of a last call `p(X, X)`, so no call is last.
  const clause = form(`p${level}(?, ?) :- ?, ?, true.`, terms, terms, goalsAt(level), goalsAt(level));
  return fc.array(clause, { minLength: 2, maxLength: 3 }).map((clauses) => clauses.join('\n'));
};

/** SWI-Prolog tries a catcher before it undoes the goal's bindings, against the standard. So no goal may bind one. */
const withOwnBalls = (text) => text.replace(/Ball(\), \w = )Ball/g, (_, between, at) => `Ball${at}${between}Ball${at}`);

/** Programs that define `p0/2` to `p3/2`. */
export const programs = fc
  .tuple(...Array.from({ length: LEVELS }, (_, level) => predicateAt(level)))
  .map((predicates) => withOwnBalls(predicates.join('\n')));
