import { describe, expect, it } from 'vitest';
import { auto, constraint, errorsOf, goal, solve, solveAll } from './models.js';

const membersIn = (array) =>
  Object.keys(array).filter((key) => typeof array[key] === 'object' && !Array.isArray(array[key]));

describe('the manual, section 5.4', () => {
  it('joins several extents, each with its generator, and numbers on', () => {
    const series = (extent, kind) =>
      `[sfExtent] -- ${extent}; [sfGenerator] -- extends ArrayGenerator { kind "${kind}"; }`;
    const { pool } = solve(
      `pool extends Array { [sfPrefix] -- "n"; ${series(2, 'old')} ${series('["east", "west"]', 'edge')} ${series(1, 'new')} }`,
    );
    expect(pool).toEqual({
      n0: { kind: 'old', sfIndex: 0, sfTag: 'n0' },
      n1: { kind: 'old', sfIndex: 1, sfTag: 'n1' },
      neast: { kind: 'edge', sfIndex: 'east', sfTag: 'neast' },
      nwest: { kind: 'edge', sfIndex: 'west', sfTag: 'nwest' },
      n2: { kind: 'new', sfIndex: 2, sfTag: 'n2' },
    });
  });

  it('has several dimensions, of which the first varies fastest', () => {
    const { g } = solve('g extends Array { extent [2, ["a", "b"], 1]; generator extends {} }');
    expect(membersIn(g)).toEqual(['g_0_a_0', 'g_1_a_0', 'g_0_b_0', 'g_1_b_0']);
    expect(g.g_1_b_0).toEqual({ sfIndex0: 1, sfIndex1: 'b', sfIndex2: 0, sfTag: 'g_1_b_0' });
  });

  it.each(['before', 'after'])('puts members at the end of a path that is resolved %s it', (order) => {
    const parts = [
      'site extends { racks extends { base 10; } }',
      'make extends Array { prefix "site:racks:r"; extent 2; generator extends { id (base + sfIndex); } }',
    ];
    expect(solve((order === 'before' ? parts : parts.toReversed()).join('')).site.racks).toMatchObject({
      r0: { id: 10 },
      r1: { id: 11 },
    });
  });

  it.each([
    ['extent [2, "a"]; generator extends {}', 'for each dimension'],
    ['extent [1000, 1000]; generator extends {}', 'exceeds the limit'],
    ['[sfExtent] -- 1; [sfExtent] -- 2; [sfGenerator] -- extends {}', 'one generator for each extent'],
    ['prefix "nowhere:n"; extent 1; generator extends {}', 'cannot find `nowhere`'],
    ['prefix "done:n"; extent 1; generator extends { v missing; }', 'cannot find `missing`'],
    ['prefix "done:v"; extent 1; generator extends {}', 'two attributes named `v0`'],
  ])('refuses %s', (body, cause) => {
    expect(errorsOf(`done extends { v0 1; } a extends Array { ${body} }`)).toMatchObject([
      { message: expect.stringContaining(cause) },
    ]);
  });
});

const nodes = `nodes extends Array { prefix "n"; extent 3; generator extends Constraint, ArrayGenerator {
  spare VAR "[0,1]"; disk extends { size (sfIndex + 2); } ${goal('(sfIndex==0 -> spare=0; spare=1)')} } }`;

describe('the manual, section 5.5', () => {
  it.each([
    ['array LAZY nodes; prefix "n"; path LAZY spare; out extends concat;', '011'],
    ['[sfSource] -- LAZY nodes; [sfPrefix] -- "n"; [sfPath] -- LAZY disk:size; out extends nproduct;', 24],
    ['array nodes; path LAZY disk:size; out extends nsum { -- 100; }', 109],
    ['array LAZY nodes; path LAZY spare; out extends alldifferent;', false],
    [
      'array LAZY nodes; path LAZY sfTag; out extends vector; pred (LAZY disk:size > least); context extends DATA { least 2; }',
      ['n1', 'n2'],
    ],
    [
      'array LAZY nodes; path LAZY sfTag; out extends vector; [sfPred] -- (spare == wanted); [sfContext] wanted 0;',
      ['n0'],
    ],
    ['array LAZY nodes; path LAZY spare; pred false; out extends nsum;', 0],
    ['array LAZY nodes; path LAZY spare; total extends nsum; out (total * 10);', 20],
  ])('%s', (body, out) => expect(solve(`all extends Aggregator { ${body} } ${nodes}`).all.out).toEqual(out));

  it('follows an Array to the component that has got its members, and warns where it comes too early', () => {
    const make = 'box extends {} make extends Array { sfPrefix "box:m"; sfExtent 2; sfGenerator extends { v 3; } }';
    const total = (array) =>
      `all extends Aggregator { array LAZY ${array}; prefix "m"; path LAZY v; out extends nsum; }`;
    expect([solve(total('make') + make).all.out, solve(make + total('box')).all.out]).toEqual([6, 6]);
    expect(errorsOf(total('box') + make)).toMatchObject([
      { message: expect.stringContaining('before `sfConfig:make` has added') },
    ]);
  });

  it('gives the values to no call that would keep them', () => {
    const body = `all extends Aggregator { array LAZY nodes; path LAZY spare; n extends nsum; ${constraint('check', 'v n;', 'v == 2')} } ${nodes}`;
    expect(solve(body).all).toEqual({ n: 2, check: { v: 2 } });
  });

  it('collects from any component, and plain values without a path', () => {
    const body =
      'ports extends { p1 80; p2 81; other 5; } all extends Aggregator { array LAZY ports; prefix "p"; [sfReturn] out extends nsum; }';
    expect(solve(body).all).toBe(161);
  });

  it.each([
    ['prefix "n"; path LAZY spare;', 'needs the attribute `array`'],
    ['array LAZY nodes; prefix "m"; path LAZY spare;', 'finds no member'],
    ['array LAZY nodes; path LAZY spar;', 'cannot find `spar`'],
    ['array LAZY nodes; path LAZY spare; pred LAZY spare;', 'needs a boolean'],
    ['array 3;', 'a link to an array'],
  ])('refuses %s', (body, cause) => {
    expect(errorsOf(`all extends Aggregator { ${body} } ${nodes}`)).toMatchObject([
      { message: expect.stringContaining(cause) },
    ]);
  });
});

describe('the manual, sections 5.7 and 7', () => {
  const PUZZLE = [
    '....8.5..',
    '1.6......',
    '.....6279',
    '.......61',
    '.2.4.9.8.',
    '85.......',
    '9125.....',
    '......7.2',
    '..8.4....',
  ];
  const ANSWER = [
    '237984516',
    '196725834',
    '485316279',
    '743258961',
    '621479385',
    '859163427',
    '912537648',
    '364891752',
    '578642193',
  ];
  const pairsOf = (rows) =>
    rows.flatMap((row, y) => [...row].flatMap((digit, x) => (digit === '.' ? [] : [[[x, y], Number(digit)]])));
  const tests = [
    '(k == LAZY sfIndex0)',
    '(k == LAZY sfIndex1)',
    '(k == (((LAZY sfIndex1 / 3) * 3) + (LAZY sfIndex0 / 3)))',
  ];
  const grid = (point) => `digits ${JSON.stringify(pairsOf(PUZZLE))};
    grid extends Array { prefix "cell"; extent [9, 9]; generator extends Constraint, ArrayGenerator { digit extends Var { range "[1..9]"; auto LAZY ${point}; } } }`;
  const units = (body) =>
    `units extends Array { extent 9; generator extends Constraint { ${body} ${goal('alldifferent(u0), alldifferent(u1), alldifferent(u2)')} } }`;

  it('solves the Sudoku with tags', () => {
    const source = '[sfSource] from LAZY grid; [sfPrefix] names "cell"; [sfPath] at LAZY digit;';
    const result = solve(`${grid('shown')}
      givens extends Constraint { ${source} [sfUpdate] cells digits; }
      ${units(`[sfContext] k sfIndex; ${source} ${tests.map((test, index) => `[sfPred] t${index} ${test}; [sfUpdate] u${index};`).join(' ')}`)}
      shown extends PrettyPrint { ${source} [sfUpdate] all; }
      store extends PolicyEvaluation { effects extends { digits shown:all; } }`);
    expect(result.digits).toEqual(pairsOf(ANSWER));
    expect(result.units.units0.u1.join('')).toBe(ANSWER[0]);
  });

  it('solves it with names, and finds no second solution', () => {
    const source = 'array LAZY grid; prefix "cell"; path LAZY digit;';
    const solutions = solveAll(`${grid('search')}
      givens extends Constraint { ${source} cells extends AggregateSpecifier { unify digits; } }
      ${units(`context extends DATA { k sfIndex; } ${source} ${tests.map((test, index) => `u${index} extends AggregateSpecifier { pred ${test}; }`).join(' ')}`)}
      search extends LabellingPoint;
      shown extends PrettyPrint { ${source} all extends AggregateSpecifier; }
      store extends ApplyEffects { key "digits"; update shown:all; }`);
    expect(solutions.map(({ digits }) => digits)).toEqual([pairsOf(ANSWER)]);
  });

  const ports = `ports extends Array { extent ["a", "b"]; generator extends { port VAR "[80..81]"; } }`;
  const fixing = (unify) =>
    `${ports} c extends Constraint { array LAZY ports; path LAZY port; all extends AggregateSpecifier { unify ${unify}; } ${goal('alldifferent(all)')} }`;

  it('writes what a goal binds back to the members', () => {
    expect(solve(fixing('[["b", 80]]'))).toMatchObject({ ports: { portsa: { port: 81 } }, c: { all: [81, 80] } });
  });

  it.each([
    ['[["c", 80]]', 'no member with the index `"c"`'],
    ['[80]', 'a vector of pairs'],
    ['[["a", 99]]', 'has no solution'],
  ])('refuses to unify with %s', (unify, cause) =>
    expect(errorsOf(fixing(unify))).toMatchObject([{ message: expect.stringContaining(cause) }]),
  );

  it('takes each aggregation from the source before it', () => {
    const body = `${ports} ${nodes} c extends Constraint {
      path "/srv"; [sfSource] -- LAZY ports; [sfPath] -- LAZY port; [sfUpdate] mine;
      [sfSource] -- LAZY nodes; [sfPath] -- LAZY spare; [sfUpdate] theirs;
      ${goal('theirs = [_, A, _], mine = [P, 80], P is 80 + A')} }`;
    expect(solve(body).c).toEqual({ path: '/srv', mine: [81, 80], theirs: [0, 1, 1] });
  });

  it('allocates over arrays', () => {
    const list = (name, array, path) => `${name} extends AllocatorList { array LAZY ${array}; path LAZY ${path}; }`;
    const { jobs } = solve(`
      racks extends Array { extent 2; generator extends { room [4]; } }
      jobs extends Array { extent 3; generator extends { need [2]; rack VAR; } }
      placing extends ResourceAllocator {
        ${list('providerList', 'racks', 'sfTag')} ${list('providerCapsList', 'racks', 'room')}
        ${list('consumerList', 'jobs', 'sfTag')} ${list('consumerReqsList', 'jobs', 'need')} ${list('allocationList', 'jobs', 'rack')}
        nocolocations [["jobs0", "jobs1"]]; hosted [["jobs0", "racks1"]];
      }`);
    expect(membersIn(jobs).map((name) => jobs[name].rack)).toEqual(['racks1', 'racks0', 'racks0']);
  });

  it('leaves attributes named like instructions alone in a constraint without a specifier', () => {
    expect(solve(constraint('c', `path "/srv"; prefix "a"; ${auto('x', '[1]')}`)).c).toEqual({
      path: '/srv',
      prefix: 'a',
      x: 1,
    });
  });
});
