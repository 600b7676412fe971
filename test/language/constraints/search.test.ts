import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lines } from '../evaluate.js';
import { auto, constraint, errorsOf, goal, solve, solveAll } from './models.js';

const seed = Number(process.env.FC_SEED ?? 4);
const numRuns = 150 * Number(process.env.FC_SCALE ?? 1);
const fifty = lines(50, (index) => constraint(`free${index}`, auto('v', '[1..9]')));
const FEW_STEPS = { maxSteps: 500_000 };

describe('backtracking', () => {
  it('undoes links, calls, Arrays, counters and effects', () => {
    const result = solve(`
      mark "none";
      ${constraint('size', auto('n', '[1..5]'))}
      row extends Array { extent size:n; generator extends { id extends next; } }
      sum extends Aggregator { array LAZY row; path LAZY id; total extends nsum; }
      set extends ApplyEffects { key ("mark" ++ size:n); update true; path PARENT; }
      ${constraint('check', 'total sum:total;', 'total == 3')}
      after extends next;`);
    expect(result).toMatchObject({ size: { n: 3 }, row: { row2: { id: 2 } }, mark3: true, after: 3 });
    expect(Object.keys(result).filter((key) => key.startsWith('mark'))).toEqual(['mark', 'mark3']);
  });

  it('forgets an error that only an abandoned choice had', () => {
    const body = `${constraint('a', auto('n', '[0..2]'))} share (10 / a:n); ${constraint('b', 'n a:n;', 'n > 0')}`;
    expect(solve(body).share).toBe(10);
  });

  it('goes back to a choice that only decides whether a constraint is there', () => {
    const impossible = `${constraint('bad', 'v 1;', 'fail')} good extends { v 2; }`;
    const pick = constraint('pick', auto('name', '[bad, good]'));
    const model = `${pick} v extends ref { reference ("ROOT:" ++ pick:name ++ ":v"); } } ${impossible} rest extends {`;
    expect(solve(model).v).toBe(2);
    const members =
      'row extends Array { extent (3 - size:n); generator extends Constraint { ' + goal('sfIndex < 1') + ' } }';
    expect(solve(`${constraint('size', auto('n', '[0..3]'))} ${members}`).size.n).toBe(2);
  });

  it('goes back to a choice that would have bound a variable, or made an effect', () => {
    const needing = (link) => constraint('need', `v ${link};`, 'v gt 4');
    const choice = constraint('pick', auto('n', '[0..1]'));
    const bound = `small VAR {"[1..8]", 1}; large VAR {"[1..8]", 1}; ${choice} ${constraint('set', 'v IF (pick:n == 1) THEN large ELSE small FI;', 'v = 8')}`;
    const changed = `size 1; ${choice} row extends Array { extent pick:n; generator extends PolicyEvaluation { effects extends { size 8; } } }`;
    for (const body of [bound + needing('large'), changed + needing('size')]) expect(solve(body).pick.n).toBe(1);
  });

  it('lets a cut drop the choices of its own constraint only', () => {
    const body = `${constraint('a', auto('x', '[1..2]'))} ${constraint('b', 'y VAR;', 'member(y, [1, 2])', '!')}`;
    expect(solveAll(body).map(({ a, b }) => [a.x, b.y])).toEqual([
      [1, 1],
      [2, 1],
    ]);
  });

  it('does not accept goals that still wait on variables of their own', () => {
    const body = constraint(
      'c',
      auto('n', '[1..3]'),
      '[A, B, C] :: 1..3, A lte n, B lte n, C lte n, A neq B, B neq C, A neq C',
    );
    expect(solve(body).c.n).toBe(3);
  });
});

describe('a failure after 50 unrelated choices', () => {
  it.each([
    ['on its own', constraint('c', 'x VAR "[1..3]";', 'x = 4')],
    [
      'after a search of its own',
      constraint('c', ['x', 'y', 'z'].map((name) => auto(name, '[1..3]')).join(''), 'x + y + z eq 9, x neq y'),
    ],
    ['over variables of its own string', constraint('c', '', '[X, Y, Z] :: 1..2, X neq Y, Y neq Z, X neq Z')],
    ['for every choice of one of them', constraint('c', 'x free7:v;', 'x > 9')],
    [
      'though something else has read them all',
      `all [${lines(50, (index) => `free${index}:v`).replaceAll('\n', ',')}]; ${constraint('c', '', 'fail')}`,
    ],
  ])('is reported at once: %s', (_, failing) => {
    expect(errorsOf(`${fifty} ${failing}`, FEW_STEPS)).toMatchObject([
      { message: 'the constraint `sfConfig:c` has no solution' },
    ]);
  });

  it('is reported at once where each has sized an Array, or all are members of one', () => {
    const sized = lines(50, (index) => `row${index} extends Array { extent free${index}:v; generator extends {} }`);
    expect(errorsOf(`${fifty} ${sized} ${constraint('c', '', 'fail')}`, FEW_STEPS)[0].message).toContain('no solution');
    const members = `total extends Aggregator { array LAZY row; path LAZY v; sum extends nsum; }
      row extends Array { extent 51; generator extends Constraint { ${auto('v', '[1..9]')} ${goal('sfIndex < 50')} } }`;
    expect(errorsOf(members, FEW_STEPS)[0].message).toBe('the constraint `sfConfig:row:row50` has no solution');
  });

  it('does not depend on the choices of a constraint of which it reads only a constant', () => {
    const body = `row extends Array { extent 50; generator extends Constraint { ${auto('v', '[1..9]')} } }
      ${constraint('c', 'array LAZY row; path LAZY sfIndex; all extends AggregateSpecifier;', 'length(all, 3)')}`;
    expect(errorsOf(body, FEW_STEPS)).toMatchObject([{ message: 'the constraint `sfConfig:c` has no solution' }]);
  });

  it('skips the other variables of a labelling point', () => {
    const body = `row extends Array { extent 50; generator extends { v extends Var { range "[0..1]"; auto LAZY now; } } }
      now extends LabellingPoint; ${constraint('c', 'v row:row0:v;', 'v == 1')}`;
    expect(solve(body, FEW_STEPS).c.v).toBe(1);
  });

  it('is mended by the one choice that matters, and the others keep their first values', () => {
    const result = solve(`${fifty} ${constraint('c', 'x free0:v;', 'x > 8')}`, FEW_STEPS);
    expect([result.free0.v, result.free1.v, result.free49.v]).toEqual([9, 1, 1]);
  });
});

describe('random descriptions', () => {
  const TESTS = {
    '>': (a, b) => a > b,
    '=<': (a, b) => a <= b,
    '=\\=': (a, b) => a !== b,
    eq: (a, b) => a === b,
    neq: (a, b) => a !== b,
    lt: (a, b) => a < b,
    gte: (a, b) => a >= b,
  };
  const link = fc.record({
    to: fc.nat(5),
    plus: fc.integer({ min: -1, max: 1 }),
    test: fc.constantFrom(...Object.keys(TESTS)),
  });
  const chooser = fc.record({
    values: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 1, maxLength: 3 }),
    links: fc.array(link, { maxLength: 2 }),
  });

  it('have the solutions of brute force, in its order', () => {
    const property = fc.property(fc.array(chooser, { minLength: 1, maxLength: 6 }), (choosers) => {
      const linksOf = (index) =>
        index === 0 ? [] : choosers[index].links.map((each) => ({ ...each, to: each.to % index }));
      const body = choosers.map(({ values }, index) =>
        constraint(
          `c${index}`,
          `x VAR; ${linksOf(index)
            .map(({ to, plus }, place) => `o${place} (c${to}:x + ${plus});`)
            .join(' ')}`,
          `member(x, [${values}])`,
          ...linksOf(index).map(({ test }, place) => `x ${test} o${place}`),
        ),
      );
      const expected = choosers.reduce(
        (partials, { values }, index) =>
          partials.flatMap((earlier) =>
            values
              .filter((x) => linksOf(index).every(({ to, plus, test }) => TESTS[test](x, earlier[to] + plus)))
              .map((x) => [...earlier, x]),
          ),
        [[]],
      );
      expect(solveAll(body.join('\n')).map((solution) => Object.values(solution).map(({ x }) => x))).toEqual(expected);
    });
    fc.assert(property, { seed, numRuns });
  });

  /** Each item has a number at `:x`, and reads earlier items in one of the ways that a choice can spread. */
  const ITEMS = [
    (name) => constraint(name, auto('x', '[0..2]')),
    (name) => constraint(name, 'x VAR;', 'member(x, [2, 0, 1])'),
    (name) => constraint(name, 'x extends Var { range "[0..2]"; auto LAZY last; }'),
    (name) => `${name} extends { x extends AutoVar { range "[0..1]"; } }`,
    (name, a, b, k) => constraint(name, `x ${a}; y ${b};`, `x + y neq ${k}`),
    (name, a, b, k) => constraint(name, `x ${a}; y ${b};`, `x + ${k} gt y + 1`),
    (name, a, _, k) => constraint(name, `${auto('x', '[0..2]')} y ${a};`, `x + y eq ${k + 1}`),
    (name, a) => constraint(name, `x VAR {"[0..2]", 1}; y ${a};`, 'x gte y'),
    (name, a, b) => `${name} extends { x ((${a} + ${b}) % 3); }`,
    (name, a, b, k) => `${name} extends { x IF (${a} == ${k}) THEN ${b} ELSE 1 FI; }`,
    (name, a) => constraint(name, `n ${a}; x extends AutoVar { range "[1..n]"; }`),
    (name, a, b) => `${name} extends { pair [${a}, ${b}]; x IF (pair == [0, 0]) THEN 0 ELSE 2 FI; }`,
    (name, a, b) =>
      `${name} extends { one extends { v ${a}; } two extends { v ${b}; } x IF (one == two) THEN 0 ELSE 2 FI; }`,
    (name, a, _, k) =>
      `${name} extends { row extends Array { extent ${a}; generator extends Constraint { ${goal(`sfIndex \\== ${k}`)} } } x 1; }`,
    (name, a) =>
      `${name} extends { row extends Array { extent ${a}; generator extends { v 1; } } all extends Aggregator { array LAZY row; path LAZY v; n extends nsum; } x all:n; }`,
    (name, a) =>
      `${name} extends { row extends Array { prefix "box:m"; extent ${a}; generator extends { v 1; } } box extends {} all extends Aggregator { array LAZY box; prefix "m"; path LAZY v; n extends nsum; } x all:n; }`,
    (name, a) =>
      `${name} extends { row extends Array { extent ${a}; generator extends next; } count extends next; x (count % 3); }`,
    (name, a, _, k) =>
      `${name} extends { v 0; set extends PolicyEvaluation { guard (${a} == ${k}); effects extends { v 2; } } x v; }`,
    (name, a) => `${name} extends { v0 2; v1 0; v2 1; v3 1; x extends ref { reference ("v" ++ ${a}); } }`,
    (name, a, _, k) =>
      `${name} extends { v 0; row extends Array { extent (${a} / ${k + 1}); generator extends PolicyEvaluation { effects extends { v 2; } } } x v; }`,
    (name, a, _, k) =>
      `${name} extends { one VAR {"[0..2]", 0}; two VAR {"[0..2]", 1}; ${constraint('set', `v IF (${a} == ${k}) THEN one ELSE two FI;`, 'v = 2')} x one; }`,
    (name, a, _, k) =>
      `${name} extends { one VAR {"[0..2]", 0}; row extends Array { extent ${a}; generator extends Constraint { v one; ${goal(`v = ${k}`)} } } x one; }`,
    (name) =>
      `${name} extends { p extends { v VAR {"[0..2]", 0}; } q extends { v VAR {"[0..2]", 0}; } ${constraint('pick', '[sfConstraintAutoVar] k VAR [p, q];')} ${constraint('set', 'v pick:k:v;', 'v = 2')} x q:v; }`,
    (name, a) => constraint(name, `x ${a};`, '[A, B] :: 0..1, A + B neq x, A + B neq x + 1, A neq B'),
    (name, a) => `${name} extends { x extends ref { reference ("ROOT:spare" ++ ${a} ++ ":x"); } }`,
    (name, a, b, k) => `${name} extends { p extends OrProposition { -- (${a} == ${k}); -- (${b} != 0); } x 0; }`,
    (name, a, b) => `${name} extends { p extends AndProposition { -- (${a} < 2); -- (${b} > 0); } x 0; }`,
  ];
  const SPARES = `${constraint('spare0', 'x 0;', 'fail')} ${constraint('spare1', auto('x', '[0..1]'))} spare2 extends { x 2; } spare3 spare2;`;
  const item = fc.record({ kind: fc.nat(ITEMS.length - 1), a: fc.nat(9), b: fc.nat(9), k: fc.nat(2) });

  it('have the same solutions when no choice is skipped', () => {
    const property = fc.property(
      fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }),
      fc.array(item, { minLength: 1, maxLength: 5, size: 'max' }),
      (first, rest) => {
        const items = [...first.map((kind) => ({ kind, a: 0, b: 0, k: 0 })), ...rest];
        const body = items
          .map(({ kind, a, b, k }, index) => ITEMS[kind](`i${index}`, `i${a % index}:x`, `i${b % index}:x`, k))
          .join('\n');
        // A change to the database is not undone, so after one the search retries every choice.
        const solutionsAfter = (opening) =>
          solveAll(
            `${constraint('opening', '', opening)} ${body} last extends LabellingPoint; } ${SPARES} rest extends {`,
          );
        expect(solutionsAfter('true')).toEqual(solutionsAfter('assertz(changed)'));
      },
    );
    fc.assert(property, { seed, numRuns });
  });
});
