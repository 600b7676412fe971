import { describe, expect, it } from 'vitest';
import { Description, Report } from '../../src/language/index.js';
import { evaluate, inConfig, messagesOf, OPTIONS, withLibrary } from './evaluate.js';

describe('lazy values', () => {
  it('spread laziness through links and calls, but not through components or DATA', () => {
    expect(evaluate(inConfig('l LAZY far; a l:x; b ((1 + 1) * l); c [DATA far];'))).toEqual({
      l: { $lazy: 'LAZY far' },
      a: { $lazy: 'LAZY l:x' },
      b: { $lazy: '(2 * LAZY l)' },
      c: [{ $lazy: 'DATA far' }],
    });
  });

  it.each(['HOST far:y', 'PROCESS:y', 'CONSTANT a.B.C', 'PROPERTY unset', 'x'])('leave LAZY %s unchecked', (path) => {
    expect(evaluate(inConfig(`x LAZY ${path};`))).toEqual({ x: { $lazy: `LAZY ${path}` } });
  });

  it.each(['l', '[1, l]', '(! l)', 'IF true THEN 1 ELSE l FI', 'extends concat { a "a"; b l; }'])(
    'make %s lazy',
    (value) => {
      expect(evaluate(`l LAZY far; ${inConfig(`x ${value}`)}`)).toEqual({ x: { $lazy: expect.any(String) } });
    },
  );

  it('do not excuse the other arguments of a call', () => {
    expect(messagesOf(inConfig('x (LAZY far + gone);'))).toEqual(['cannot find `gone`']);
  });

  it('do not make the component that holds them lazy', () => {
    expect(evaluate(`c extends { l LAZY far; } ${inConfig('x [c];')}`)).toEqual({ x: [{ l: { $lazy: 'LAZY far' } }] });
  });

  it('exclude a DATA link, which is copied and compared like any value', () => {
    expect(evaluate(`d DATA far; ${inConfig('copy d; same (d == 1);')}`)).toEqual({
      copy: { $lazy: 'DATA far' },
      same: false,
    });
  });

  it('include a call with sfFunctionLazy, whose arguments are not looked at', () => {
    expect(evaluate(inConfig('x extends sum { sfFunctionLazy true; a gone; }'))).toEqual({
      x: { $lazy: expect.any(String) },
    });
  });
});

describe('forcing', () => {
  function load(body) {
    const report = new Report();
    const description = Description.load(withLibrary(inConfig(body)), OPTIONS, report);
    const x = description.config().find('x');
    expect(report.problems).toEqual([]);
    return { description, x, problems: report.problems };
  }

  it.each([
    ['x 7;', 7],
    ['x LAZY n; n 7;', 7],
    ['x LAZY a; a LAZY n; n 7;', 7],
    ['x ((LAZY n + 1) * 2); n 7;', 16],
    ['c extends { l LAZY n; n 7; } n 0; x c:l;', 7],
    ['c extends { n 7; } l LAZY c; x l:n;', 7],
    ['x LAZY OPTIONAL(7) gone;', 7],
    ['x extends sum { sfFunctionLazy true; a n; b 1; } n 7;', 8],
    ['x extends PolicyRef { reference "n"; } n 7;', 7],
    ['x extends PolicyRef { reference "gone"; }', null],
  ])('%s gives %s, and leaves the attribute as it was', (body, result) => {
    const { description, x } = load(body);
    const before = x.value;
    expect([description.force(x).value, description.tryForce(x)]).toEqual([result, result]);
    expect(x.value).toBe(before);
  });

  it.each([
    ['x LAZY gone;', 'cannot find `gone`'],
    ['x LAZY y; y LAZY x;', 'itself'],
    ['x LAZY HOST far:y;', 'not supported'],
  ])('%s fails, and says so unless it was only tried', (body, cause) => {
    const { description, x, problems } = load(body);
    expect([description.tryForce(x), problems.length]).toEqual([undefined, 0]);
    expect(description.force(x)).toBeUndefined();
    expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining(cause)]);
  });
});
