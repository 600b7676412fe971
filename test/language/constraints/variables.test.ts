import { describe, expect, it } from 'vitest';
import { NeedsAnswers } from '../../../src/language/index.js';
import { auto, constraint, errorsOf, goal, solve, solveAll, solveOne } from './models.js';

const valuesOf = (declaration, around = '') =>
  solveAll(constraint('c', `${around} [sfConstraintAutoVar] x ${declaration}`)).map(({ c }) => c.x);

describe('ranges', () => {
  it.each([
    ['VAR "[3,1,2]";', [1, 2, 3]],
    ['VAR "[-2..-1, 1000]";', [-2, -1, 1000]],
    ['VAR "1..2";', [1, 2]],
    ['VAR "[1..most-1]";', [1, 2]],
    ['VAR "[oak, Elm, \'red fir\']";', ['oak', 'Elm', 'red fir']],
    ['VAR [2, most];', [2, 3]],
    ['VAR [| "b", "a" |];', ['b', 'a']],
    ['VAR numbers;', [5, 6]],
    ['VAR LAZY numbers;', [5, 6]],
    ['VAR text;', [7, 8]],
    ['VAR ("[1.." ++ most ++ "]");', [1, 2, 3]],
    ['VAR BOOLEAN;', [false, true]],
    ['VAR "[most, other]";', ['most', 'other']],
    ['VAR "[box, crate]";', [{ w: 1 }, { w: 2 }]],
    ['VAR [crate, box];', [{ w: 2 }, { w: 1 }]],
    ['VAR "[4294967296..4294967297]";', [4294967296, 4294967297]],
    ['extends Var { range [1,2]; }', [1, 2]],
    ['extends Var { rangeref LAZY text; }', [7, 8]],
    ['extends Var { booleanrange; }', [false, true]],
  ])('x %s', (declaration, values) => {
    expect(
      valuesOf(declaration, 'most 3; numbers [5, 6]; text "[7..8]"; box extends { w 1; } crate extends { w 2; }'),
    ).toEqual(values);
  });

  it.each(['VAR INTEGER;', 'extends Var { integerrange true; }', 'extends Var { range INTEGER; }'])(
    'x %s takes any integer',
    (declaration) => {
      expect(solveOne(`x ${declaration}`, 'member(x, [a, 1.5, -70000])').x).toBe(-70000);
    },
  );

  it.each([
    ['VAR "[1, a]";', 'cannot mix'],
    ['VAR "[1..3";', 'in this range'],
    ['VAR "small";', 'square brackets'],
    ['VAR "[web-1]";', '`web-1` is none'],
    ['VAR "[0.5..2.5]";', 'no integer'],
    ['VAR "[1..many]";', 'cannot find `many`'],
    ['extends Var { range 3; }', 'a string or a vector'],
    ['extends Var { rnage "[1]"; }', 'no use for `rnage`'],
    ['extends AutoVar { range INTEGER; }', 'cannot try every value'],
    ['extends AutoVar;', '`x` is automatic, but has no range'],
    ['extends DefaultVar { range "[1..2]"; }', 'still TBD'],
    ['extends Var { range "[1..2]"; auto LAZY nowhere; }', 'cannot find `nowhere`'],
    ['VAR "[3..1]";', 'can have no value'],
    ['VAR "[1..2]";', 'the variable `sfConfig:c:x` is never given a value'],
    ['[1, VAR];', 'never given a value'],
    ['VAR {"[1..2]", 5};', 'has no solution'],
  ])('x %s is refused', (declaration, cause) => {
    expect(errorsOf(constraint('c', `x ${declaration}`))).toMatchObject([{ message: expect.stringContaining(cause) }]);
  });
});

describe('the manual, section 5.1', () => {
  it('fills a default in, unless a goal has given a value', () => {
    const body =
      'a extends DefaultVar { range "[1..3]"; default 3; } b VAR {"[x, y]", "y"}; c extends Var { range [1,2]; default 2; }';
    expect(solveOne(body, 'c = 1')).toEqual({ a: 3, b: 'y', c: 1 });
  });

  it('shares variables through links, and fills the gaps in vectors', () => {
    const seat = (name) => constraint(name, `all colours; mine seats:${name};`, 'member(mine, all)');
    const result = solve(`
      colours palette:known; ${seat('p')} ${seat('q')} ${seat('r')}
      ${constraint('seats', 'p VAR colours; q VAR colours; r VAR colours;', 'alldifferent([p,q,r])')}
      ${constraint('palette', 'known ["red", VAR, "blue", VAR]; rest [VAR, "green", VAR, "grey"];', 'known = rest')}`);
    const colours = ['red', 'green', 'blue', 'grey'];
    expect(result).toMatchObject({
      colours,
      q: { all: colours, mine: 'green' },
      seats: { p: 'red', q: 'green', r: 'blue' },
      palette: { rest: colours },
    });
  });

  it('lets several constraints refine one value', () => {
    const body = [
      constraint('a', 'v VAR;', 'v = [1|_]'),
      constraint('b', 'v a:v;', 'v = [_, 2, _]'),
      constraint('c', 'v a:v;', 'last(v, 3)'),
    ];
    expect(solve(body.join('')).a.v).toEqual([1, 2, 3]);
  });

  const shapes = 'disk extends { size 1; kind 2; } ssd extends disk { kind 3; wear 4; } card extends { ports 5; }';
  const ssd = { size: 1, kind: 3, wear: 4 };

  it('gives a variable a component', () => {
    expect(solveOne(`${shapes} part VAR "[ssd, card]";`, 'part = card; part = ssd').part).toEqual({ ports: 5 });
    expect(solveOne(`${shapes} part VAR "[card, ssd]";`, 'part subtype disk, (part = card; part = ssd)').part).toEqual(
      ssd,
    );
    expect(solveOne(`${shapes} ${auto('part', '[card, ssd]')}`, 'part subtype disk').part).toEqual(ssd);
    expect(solve(`wear c:part:wear; ${constraint('c', `${shapes} part VAR {"[card, ssd]", "ssd"};`)}`).wear).toBe(4);
  });

  it('refuses a component that a variable puts inside itself', () => {
    const later = `${constraint('c', 'box extends { inside pick; } pick VAR;')} ${constraint('d', 'pick c:pick; box c:box;', 'pick = box')}`;
    expect(errorsOf(later)[0].message).toBe('`box` would contain itself');
  });
});

describe('automatic variables', () => {
  it('get their values in the order of the attributes', () => {
    expect(solveOne(`twice (y * 2); ${auto('x', '[1..2]')} ${auto('y', '[1..2]')}`, 'x neq y')).toEqual({
      twice: 4,
      x: 1,
      y: 2,
    });
  });

  it('may stand in a vector', () => {
    expect(solveOne('[sfConstraintAutoVar] pair [VAR "[1..2]", VAR "[1..2]"];', 'alldifferent(pair)').pair).toEqual([
      1, 2,
    ]);
  });

  it('wait for their labelling point', () => {
    const waiting = (point) => constraint('a', `x extends Var { range "[1..9]"; auto LAZY ${point}; }`);
    const look = (name, text) => constraint(name, 'x a:x;', text);
    const body = `${waiting('steps:now')} ${look('before', 'var(x), x gt 3')} steps extends { now extends LabellingPoint; } ${look('after', 'x == 4')}`;
    expect(solve(body).a.x).toBe(4);
    expect(solve(`gone extends LabellingPoint; ${waiting('gone')} ${look('before', 'x gt 5')}`).a.x).toBe(6);
  });

  it('get theirs at the end outside a constraint, or as soon as an Array or a path needs one', () => {
    expect(solve(`x extends AutoVar { range "[1..9]"; } ${constraint('c', 'v x;', 'v gt 6')}`).x).toBe(7);
    expect(
      Object.keys(
        solve('n extends AutoVar { range "[2..9]"; } row extends Array { extent (n + 1); generator extends {} }').row,
      ),
    ).toContain('row2');
    expect(
      solve(
        'a extends { v 1; } x extends AutoVar { range "[a]"; } y extends AutoVar { range [a, b]; } b extends { v 2; } v y:v;',
      ).v,
    ).toBe(1);
  });

  it('name the variable that an Array cannot wait for', () => {
    const [error] = errorsOf('n VAR "[1..2]"; row extends Array { extent n; generator extends {} }');
    expect(error.message).toBe('`sfConfig:row` needs the value of `sfConfig:n`, which has none yet');
  });
});

describe('calls on variables', () => {
  it('are made once those have values, and then bind later goals', () => {
    expect(solveOne(`${auto('cpu', '[1..8]')} memory (cpu * 1024L); name ("c" ++ cpu);`, 'memory gt 2500')).toEqual({
      cpu: 3,
      memory: 3072,
      name: 'c3',
    });
  });

  it('include checks', () => {
    const checked = (value) =>
      constraint(
        'c',
        'x VAR; fine extends Assertions { small (x < 3); } types extends Schema { x extends Integer; }',
        `x = ${value}`,
      );
    expect(solve(checked(2))).toEqual({ c: { x: 2 } });
    expect(errorsOf(checked(5))).toMatchObject([{ message: 'the assertion `small` does not hold' }]);
  });

  it('let the components inside a constraint use its values', () => {
    expect(solveOne('row extends Array { extent n; generator extends { of n; } } n VAR;', 'n = 2').row.row1.of).toBe(2);
  });

  it('leave a constraint with a lazy value for run time', () => {
    const body = `${constraint('c', 'x VAR; load LAZY host:load;', 'x is load * 2')} d extends LazyConstraint { x VAR; ${goal('oops')} }`;
    expect(solve(body)).toEqual({
      c: { $lazy: expect.stringContaining('x is load * 2') },
      d: { $lazy: expect.stringContaining('oops') },
    });
  });

  it('give the attribute tagged sfReturn', () => {
    expect(solve(constraint('count', 'items [4,5,6]; [sfReturn] n VAR;', 'length(items, n)'))).toEqual({ count: 3 });
    expect(errorsOf(constraint('c', '[sfReturn] a 1; b VAR;'))[0].message).toContain('`sfConfig:c:b` is never given');
  });
});

describe('user variables', () => {
  const model = `days ["mon", "tue", "wed", "thu"];
    ${constraint('rota', 'a extends UserVar { range days; } b extends UserVar { range days; } [sfConstraintUserVar] c VAR days;', 'alldifferent([a,b,c])')}`;
  const given = (answers) => ({ answers: new Map(Object.entries(answers)) });

  it('take their answers by path', () => {
    expect(solve(model, given({ 'rota:a': 'tue', 'sfConfig:rota:b': '"mon"', 'rota.c': 'thu' })).rota).toEqual({
      a: 'tue',
      b: 'mon',
      c: 'thu',
    });
  });

  it('list what is still possible where an answer is missing', () => {
    expect(errorsOf(model, given({ 'rota:a': 'tue', 'rota:b': 'thu' }))).toMatchObject([
      { message: 'the user variable `rota:c` has no answer', notes: ['still possible: [mon, wed]'] },
    ]);
  });

  it('refuse an answer that the others rule out, and one for no variable', () => {
    const all = { 'rota:a': 'tue', 'rota:b': 'mon', 'rota:c': 'thu' };
    expect(errorsOf(model, given({ ...all, 'rota:b': 'tue' }))[0].notes[0]).toBe(
      '`rota:b` cannot be `tue`; still possible: [mon, wed, thu]',
    );
    expect(errorsOf(model, given({ ...all, c: 'wed' }))).toMatchObject([
      { message: '`--set c` names no user variable', hint: 'did you mean `rota:c`?' },
    ]);
    expect(errorsOf('x 1;', given({ x: '2' }))[0].hint).toContain('has none');
  });

  it('are named where a later constraint fails', () => {
    const body = `${constraint('a', 'u extends UserVar { range "[1..9]"; }')} ${constraint('b', 'u a:u;', 'u > 5')}`;
    expect(errorsOf(body, given({ 'a:u': '4' }))[0].notes).toContain('`sfConfig:a` has u = 4');
  });

  it('let an answer override a default, and change an earlier choice', () => {
    const body = `${constraint('a', auto('n', '[1..9]'))} ${constraint('b', 'n a:n; u extends UserVar { range "[1..9]"; default 1; }', 'u lte n')}`;
    expect([solve(body).a.n, solve(body, given({ 'b:u': '4' })).a.n]).toEqual([1, 4]);
  });

  it('come in a form whose ranges shrink and grow again', () => {
    let form;
    try {
      solve(model, { mayAsk: true });
    } catch (thrown) {
      if (thrown instanceof NeedsAnswers) ({ form } = thrown);
    }
    const shown = () => form.fields().map(({ value, choices }) => value ?? choices.join('|'));
    expect([form.set('rota:a', 'mon'), ...shown()]).toEqual([undefined, 'mon', 'tue|wed|thu', 'tue|wed|thu']);
    expect([form.set('rota:b', 'mon'), form.set('rota:b', 'wed'), ...shown()]).toEqual([
      expect.stringContaining('cannot be'),
      undefined,
      'mon',
      'wed',
      'tue|thu',
    ]);
    expect([form.undo(), ...shown(), [...form.answers()]]).toEqual([
      true,
      'mon',
      'tue|wed|thu',
      'tue|wed|thu',
      [['rota:a', 'mon']],
    ]);
    expect([form.undo(), form.undo()]).toEqual([true, false]);
  });
});
