import { describe, expect, it } from 'vitest';
import {
  evaluate,
  inConfig,
  messagesOf,
  placeOf,
  problemsOf,
  refusal,
  refusalsOf,
  resolve,
  valueOf,
} from './evaluate.js';

describe('links', () => {
  it.each([
    ['at', 'inner'],
    ['THIS:at', 'inner'],
    ['ATTRIB at', 'inner'],
    ['HERE at', 'inner'],
    ['PARENT:PARENT:at', 'file'],
    ['OPTIONAL("none") HERE other', 'none'],
    ['OPTIONAL("none") at', 'inner'],
    ['PARENT:at', 'outer'],
    ['ROOT:at', 'file'],
    ['PARENT:other:ATTRIB at', 'outer'],
    ['OPTIONAL("none") other:at', 'none'],
    ['(PARENT:at ++ "")', 'inner'],
  ])('%s finds %s', (link, found) => {
    const text = `at "file"; ${inConfig(`at "outer"; other extends {} c extends { at "inner"; x ${link}; }`)}`;
    expect(evaluate(text).c.x).toBe(found);
  });

  it('may pass through a link to their own component', () => {
    expect(evaluate(inConfig('a extends { x alias:y; y 1; } alias a;')).alias).toEqual({ x: 1, y: 1 });
  });

  it('read properties and the environment', () => {
    const options = { properties: new Map([['n', '[1, 2L]']]), environment: { ZONE: 'eu' } };
    const body = 'a PROPERTY n; b IPROPERTY n; c ENVPROPERTY ZONE; d OPTIONAL(0) ENVPROPERTY constructor;';
    expect(evaluate(inConfig(body), options)).toEqual({ a: '[1, 2L]', b: [1, 2], c: 'eu', d: 0 });
  });

  it('do not show the text of a variable that is not a constant', () => {
    const { problems } = resolve(inConfig('a IENVPROPERTY TOKEN;'), { environment: { TOKEN: 'hunter2' } });
    expect(problems.map(({ message }) => message)).toEqual(['the text of `TOKEN` is not a constant']);
  });

  it('do not take the default for a property that is set but malformed', () => {
    const { problems } = resolve(inConfig('a OPTIONAL(2) IPROPERTY n;'), { properties: new Map([['n', '1O']]) });
    expect(problems.map(({ message }) => message)).toEqual(['the text of `n` is not a constant']);
  });

  it('read an environment variable as text, or as a value', () => {
    const options = { environment: { PORT: '80' } };
    expect(evaluate(inConfig('a ENVPROPERTY PORT; b IENVPROPERTY PORT;'), options)).toEqual({ a: '80', b: 80 });
  });

  it('evaluate what they meet in its own component', () => {
    const text = `${inConfig('n 1; link far:link; call far:call;')} far extends { link n; call (n * 10); n 2; }`;
    expect(evaluate(text)).toEqual({ n: 1, link: 2, call: 20 });
  });

  it('share a component, which keeps its parent', () => {
    const text = `far extends { n 2; c extends { m n; id extends next; } } ${inConfig('n 1; a far:c; b far:c; up a:PARENT:n;')}`;
    expect(evaluate(text)).toEqual({ n: 1, a: { m: 2, id: 0 }, b: { m: 2, id: 0 }, up: 2 });
  });

  it('resolve all of a component that they reach, but not of one that they pass through', () => {
    const far = 'far extends { good 1; bad gone; }';
    expect(valueOf('far:good', far)).toBe('1');
    expect(messagesOf(`${far} ${inConfig('x far;')}`)).toEqual(['cannot find `gone`']);
  });

  it.each([
    ['absent', ''],
    ['TBD', 'target TBD;'],
    ['a broken link', 'target gone;'],
    ['lazy', 'target LAZY far;'],
  ])('fall back with OPTIONAL when the target is %s', (_, target) => {
    expect(valueOf('[OPTIONAL target, OPTIONAL([| 1 |]) target]', target)).toBe('[NULL, [1]]');
  });
});

describe('errors in links', () => {
  it('are reported once for each cause', () => {
    const text =
      'T extends { a gone; b (a + 1); } sfConfig extends { x extends T; y extends T; z x:b; w [lost, (1 / 0)]; }';
    expect(messagesOf(text)).toEqual(['cannot find `gone`', 'cannot find `lost`', '`/` divides by zero']);
  });

  it('come in the same run as errors in prototypes', () => {
    expect(messagesOf(inConfig('a extends Absent; b gone;'))).toEqual(['cannot find `Absent`', 'cannot find `gone`']);
  });

  it('say where they looked, and suggest a name', () => {
    const [{ hint, notes }] = problemsOf(inConfig('db extends { memory 1; } m db:memroy;'));
    expect([hint, notes[0].message]).toEqual(['did you mean `memory`?', 'looked in `sfConfig:db`']);
  });

  it('suggest the path to a component that lies further in', () => {
    expect(problemsOf(inConfig('racks extends { r1 extends {} } r2 1; x r1;'))[0].hint).toBe(
      'did you mean `racks:r1`?',
    );
  });

  it('print a cycle, which OPTIONAL does not hide', () => {
    const problems = problemsOf(inConfig('a OPTIONAL b; b (a + 1);'));
    expect(problems.map(({ notes }) => notes[0].message)).toEqual([
      'the cycle is sfConfig:a → sfConfig:b → sfConfig:a',
    ]);
  });

  it.each(['c extends { up PARENT; }', 'c extends { all [c]; }'])('refuse %s, which would be endless', (body) => {
    expect(messagesOf(inConfig(body))).toEqual([expect.stringContaining('would contain itself')]);
  });

  it('name the component that left a TBD, and the declaration', () => {
    const [problem] = problemsOf('T extends { size TBD; }\nsfConfig extends { disk extends T; }');
    expect([problem.span, problem.notes[0].span].map(placeOf)).toEqual(['main.sf:2:20', 'main.sf:1:13']);
  });

  it.each(['x extends date;', 'x HOST far:y;', 'x APPLY { sfFunctionClass "com.example.Mine"; }'])(
    'refuse %s as not supported, even behind OPTIONAL',
    (attribute) => {
      const problems = problemsOf(`${attribute}\n${inConfig('y OPTIONAL(1) x;')}`);
      expect(problems.map(({ message, span }) => `${placeOf(span)} ${message}`)).toEqual([
        expect.stringMatching(/^main\.sf:1:\d+ .* is not supported$/),
      ]);
    },
  );

  it.each([
    ['v v;', 'v', 'itself'],
    ['c extends { v 1; } d extends { c extends {} x c:v; }', 'v', 'cannot find'],
    ['n 1; x n:m;', 'n', 'an Integer'],
    ['x ROOT:PARENT:v;', 'PARENT', 'above the top'],
    ['x PROPERTY unset;', 'PROPERTY unset', 'not set'],
    ['x IPROPERTY unset;', 'IPROPERTY unset', 'not set'],
    ['x ENVPROPERTY UNSET;', 'ENVPROPERTY UNSET', 'not set'],
    ['x IENVPROPERTY UNSET;', 'IENVPROPERTY UNSET', 'not set'],
    ['x CONSTANT "a.B.C";', 'CONSTANT "a.B.C"', 'not supported'],
    ['x PROCESS:y;', 'PROCESS', 'not supported'],
    ['c extends DATA { n TBD; }', 'c', '`n` is still TBD'],
  ])('arise from %s, whatever lies further out', (body, culprit, cause) => {
    expect(refusalsOf(`v 0; ${inConfig(body)}`)).toEqual(refusal(culprit, cause));
  });
});
