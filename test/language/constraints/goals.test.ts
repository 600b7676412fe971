import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveDescription } from '../../../src/language/index.js';
import { folderWith } from '../../support/folders.js';
import { evaluate, jsonOf, OPTIONS, textAt, valueOf } from '../evaluate.js';
import { auto, constraint, errorsOf, goal, solve, solveAll, solveOne } from './models.js';

describe('the manual, sections 1 and 3', () => {
  it('backtracks into the constraint that a link has run', () => {
    const body = `
      ${constraint('use', 'base pick:base; area VAR "[1..3]"; side (base + 1);', 'area is base*side')}
      ${constraint('pick', 'base VAR "[1,2]";', '(base=2; base=1)')}`;
    expect(solve(body)).toEqual({ use: { base: 1, area: 2, side: 2 }, pick: { base: 1 } });
  });

  it('runs strings in the order of their names, as one goal', () => {
    const model = `#include "/org/smartfrog/functions.sf"
      Base extends Constraint { [sfConstraint] s3 "order = [A|B]"; [sfConstraint] s1 "A = 1"; [sfConstraint] s2 "C = [3]"; order VAR; }
      sfConfig extends Base { [sfConstraint] s1a "var(C), A == 1, B = [2|C]"; ${goal('order == [1, 2, 3]')} }`;
    expect(evaluate(model)).toEqual({ order: [1, 2, 3] });
  });

  it('brackets each string, and lets an heir take one back', () => {
    expect(solveOne('x VAR;', 'x = 1; x = 2', 'x > 1')).toEqual({ x: 2 });
    expect(
      solve(
        'T extends Constraint, ArrayGenerator { [sfConstraint] never "fail"; } c extends Array { extent 1; generator extends T { never NULL; } }',
      ).c.c0.sfIndex,
    ).toBe(0);
  });

  it('runs a constraint once, however many links pass through it', () => {
    let output = '';
    solve(`a c:x; b c:x; ${constraint('c', 'x 1;', 'write(ran)')}`, { output: (text) => (output += text) });
    expect(output).toBe('ran');
  });
});

describe('the manual, section 4', () => {
  it.each([
    ['fail ; x = 1, nil ; x = 2', 1],
    ['x = 1, false ; x = 2', 2],
    ['(n==0 --> x=5)', 5],
    ['(n==1 --> fail), x = 6', 6],
    ['(n==1 -> x=0; x=7)', 7],
    ['x = word', 'word'],
    ["x = 'n'", 'n'],
    ['x = "two words"', 'two words'],
    ["x = [a, 'b c', n, true, 'true', []]", ['a', 'b c', 0, true, 'true', []]],
    ['x = [one, X, Y], X = 2, Y = X', ['one', 2, 2]],
    ['x is 2+3', 5],
    ['dim(x, [2, 1]), x :: 1..2, alldifferent(x), labeling(x)', [[1], [2]]],
    ['(foreach(I, [4, 4]) do x = I)', 4],
    ['member(x, [1,2,3]), x \\== 1, x >= 1, x <= 3, x =< 3, x < (1+2), x > n', 2],
  ])('%s', (text, x) => expect(solveOne('n 0; x VAR;', text).x).toEqual(x));

  it('marks two open variables as one', () => {
    expect(solveOne('a VAR; b VAR;', 'a = b', 'b = 4')).toEqual({ a: 4, b: 4 });
  });

  it.each([
    ['x eq 3', [3]],
    ['x equal 3 or x equals 1', [1, 3]],
    ['x neq 1, x notequal 2, x notequals 3', [4]],
    ['x lt 3, x greaterthan 1', [2]],
    ['x lessthan 4 and x gte 3', [3]],
    ['x lte 2 or x greaterthanequal 4', [1, 2, 4]],
    ['nt x lessthanequal 3', [4]],
    ['x gt 1 implies x eq 4', [1, 4]],
    ['nt (x gt 1 impl x eq 4)', [2, 3]],
    ['alldifferent([x, 2, 3])', [1, 4]],
  ])('%s leaves %j', (text, values) => {
    expect(solveAll(constraint('c', auto('x', '[1..4]'), text)).map(({ c }) => c.x)).toEqual(values);
  });

  it('propagates, so that a last value needs no search', () => {
    expect(
      solveOne(
        'x VAR "[1..3]"; y VAR "[1..3]"; z VAR "[1..3]";',
        'alldifferent([x,y,z]), member(x, [1,2,3]), member(y, [1,2,3])',
      ),
    ).toEqual({ x: 1, y: 2, z: 3 });
    expect(solveOne('x VAR "[1..9]"; kind VAR "[small, large]";', 'x gt 8, x gt 4 implies kind eq large')).toEqual({
      x: 9,
      kind: 'large',
    });
  });

  it('allocates', () => {
    const body =
      'racks ["r0", "r1", "r2"]; room [[4], [3], [3]]; jobs ["a", "b", "c", "d"]; needs [[2], [2], [3], [3]]; where VAR;';
    const allocated = (rules) => solveOne(body, `allocate(racks, room, jobs, needs, where, ${rules})`).where;
    expect(allocated('[], [], []')).toEqual(['r0', 'r0', 'r1', 'r2']);
    expect(allocated('[[a, b]], [[a, c], [a, d]], [[a, r0], [c, r2]]')).toEqual(['r0', 'r0', 'r2', 'r1']);
  });

  it('merges the types of `subtype` in place, and compares names in order', () => {
    const types = 'one extends { p 1; q 2; } two extends { q 3; r 4; } three extends { p 5; s 6; r 7; }';
    const candidates =
      'fits extends { p 0; q 0; r 0; s 0; t 0; } swapped extends { p 0; q 0; s 0; r 0; } short extends { p 0; q 0; r 0; }';
    const body = constraint(
      'c',
      `${types} ${candidates} ${auto('x', '[swapped, short, fits]')}`,
      'x subtype [one, two, three]',
    );
    expect(solveAll(body).map(({ c }) => Object.keys(c.x).join(''))).toEqual(['pqrst']);
  });

  it('minimises, which the manual leaves for later', () => {
    const body = 'small VAR "[0..9]"; large VAR "[0..9]"; cost VAR;';
    expect(
      solveOne(body, '2*small + 5*large gte 11, cost eq 3*small + 7*large, minimize(labeling([small, large]), cost)'),
    ).toEqual({ small: 3, large: 1, cost: 16 });
  });
});

describe('values in goals', () => {
  it.each([
    ['v = 1.5', '1.5F'],
    ['v is 1 / 3', '0.3333333333333333D'],
    ['v is 2 ** 40', '1099511627776L'],
    ['v is long + 1', '9007199254740994L'],
    ['v is tenth * 2', '0.2F'],
    ['v = [nothing, bytes]', '[NULL, #HEX#0A#]'],
  ])('%s gives %s', (text, value) => {
    expect(
      valueOf(
        `extends Constraint { long 9007199254740993L; tenth 0.1; nothing NULL; bytes #HEX#0A#; [sfReturn] v VAR; ${goal(text)} }`,
      ),
    ).toBe(value);
  });
});

describe('`source`', () => {
  function run(text, files) {
    const folder = folderWith({ ...files, 'secret.txt': 'x.' });
    symlinkSync('secret.txt', join(folder, 'link.ecl'));
    let output = '';
    const file = {
      path: join(folder, 'main.sf'),
      text: `#include "/org/smartfrog/functions.sf"\nsfConfig extends Constraint { x VAR; ${goal(text)} }`,
    };
    const resolution = resolveDescription(file, { ...OPTIONS, output: (piece) => (output += piece) });
    return { resolution, output, problem: resolution.problems[0] };
  }

  it('reads beside the model, and in the folders that are added', () => {
    const files = {
      'a.ecl': 'hello :- writeln("from a"), flush(stdout).',
      'more/b.pl': 'again(7) :- writeln("from b").',
    };
    const { resolution, output } = run("source('a.ecl'), hello, add_path('more/'), source(b), again(x)", files);
    expect([jsonOf(resolution), output]).toEqual([{ x: 7 }, 'from a\nfrom b\n']);
  });

  it('goes on to the next clause where one fails, as in section 2.1 of the manual', () => {
    const program = ':- dynamic spare/0.\nway(1) :- first, fine.\nway(2) :- fine, fine.\nfirst :- spare, fine.\nfine.';
    expect(jsonOf(run('source(a), way(x)', { 'a.ecl': program }).resolution)).toEqual({ x: 2 });
  });

  it('loads a file once, and keeps the standard meaning of `==` there', () => {
    const { resolution } = run("source(a), source('./a.ecl'), findall(N, n(N), L), open_yet(x), x = L", {
      'a.ecl': 'n(1).\nopen_yet(X) :- X \\== 1.',
    });
    expect(jsonOf(resolution)).toEqual({ x: [1] });
  });

  it.each([
    ["source('secret.txt')", '`secret.txt` is not a logic file'],
    ["source('link.ecl')", '`link.ecl` is not a logic file'],
    ['source(secret)', 'cannot find the logic file'],
    ["source('rule.ecl')", 'cannot find the logic file'],
  ])('refuses %s', (text, message) => {
    const { problem } = run(text, { 'rules.ecl': '' });
    expect([problem.message, textAt(problem.span)]).toEqual([expect.stringContaining(message), text]);
  });

  it('points into the file', () => {
    const { problem } = run('source(a), p(x)', { 'a.ecl': 'p(X) :-\n  X is 1 + two.' });
    expect([problem.span.file.path, textAt(problem.span), textAt(problem.notes[0].span)]).toEqual([
      expect.stringMatching(/a\.ecl$/),
      'X is 1 + two',
      'p(x)',
    ]);
  });
});

describe('warnings', () => {
  it.each([
    [
      `c extends { ${auto('x', '[1..4]')} ${goal('x gte 4')} }`,
      'this goal never runs, because its component is no `Constraint`',
    ],
    [`n 1; ${constraint('c', auto('x', '[1..4]'), 'x neq n')}`, '`n` is text here, and not the attribute further out'],
    [
      constraint('c', `small 1; ${auto('x', '[small, big]')}`, 'x neq small'),
      '`small` is this attribute in goals, but is text in a range',
    ],
  ])('point out %s', (body, message) => expect(errorsOf(body)).toMatchObject([{ message }]));

  it('leave templates, quoted text and the names of components alone', () => {
    expect(
      errorsOf(`T extends DATA { ${goal('true')} } n 1; h1 extends {} ${constraint('c', 'x VAR;', "x = ['n', h1]")}`),
    ).toEqual([]);
  });
});

describe('errors in goals', () => {
  it.each([
    [String.raw`"x = \"a\tb\", \u0041 = 1, oops(x)"`, 'oops(x)'],
    ['##x \\#= 1,\n  oops(1)#', 'oops(1)'],
    ['##x = 1,\n  oops#', 'oops'],
    ['"x = 1 2"', '2'],
  ])('point into the string %s', (literal, at) => {
    const [error] = errorsOf(`c extends Constraint { x VAR; [sfConstraint] -- ${literal}; }`);
    expect(error.at).toBe(at);
  });

  it('give the column of a computed string', () => {
    const [error] = errorsOf('c extends Constraint { [sfConstraint] -- ("true, " ++ "oops"); }');
    expect(error.notes[0]).toBe('this is at column 7 of the computed string, at `oops`');
  });

  it.each([
    ['x \\== 1', 'needs a value'],
    ['(x == 1 -> true ; true)', 'needs a value'],
    ['x > 1', 'needs a value'],
    ['x = web-1', 'is no SmartFrog value'],
    ['x is 2 ** 70', 'too large for a Long'],
    ['x subtype nothing', 'expected a component'],
    ['throw(mine)', 'threw `mine`'],
  ])('refuse %s, even behind OPTIONAL', (text, cause) => {
    const body = `y OPTIONAL(1) ROOT:c:x; } ${constraint('c', 'x VAR;', text)} rest extends {`;
    expect(errorsOf(body)).toMatchObject([{ message: expect.stringContaining(cause) }]);
  });

  it('are reported for each constraint, but not for those that share its variables', () => {
    const body = [
      constraint('a', 'x VAR;', 'oops'),
      constraint('b', 'x VAR;', 'x = 1, fail'),
      constraint('s', 'v VAR;'),
      constraint('t', 'v s:v;', 'again(v)'),
      constraint('u', 'v s:v;', 'v > 1'),
    ];
    expect(errorsOf(body.join('\n')).map(({ at }) => at)).toEqual(['oops', 'fail', 'again(v)']);
  });
});
