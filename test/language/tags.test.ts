import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, placeOf, problemsOf } from './evaluate.js';

describe('tags', () => {
  it('sfFinal forbids overriding, and shows both places', () => {
    const [problem] = problemsOf('T extends { [sfFinal] id 1; }\nsfConfig extends T { id 2; }');
    expect([problem.span, problem.notes[0].span].map(placeOf)).toEqual(['main.sf:2:22', 'main.sf:1:23']);
  });

  it('sfOverride demands something to override', () => {
    expect(problemsOf('T extends { port 1; } sfConfig extends T { [sfOverride] prot 2; }')[0].hint).toBe(
      'did you mean `port`?',
    );
  });

  it('sfTemp hides from the result, and sfLocal from outside', () => {
    const body = '[sfTemp] t 2; c extends { [sfLocal] l t; } seen OPTIONAL("no") c:l;';
    expect(evaluate(inConfig(body))).toEqual({ c: { l: 2 }, seen: 'no' });
  });

  it('sfIgnoreLink leaves links alone at any depth', () => {
    expect(evaluate(inConfig('[sfIgnoreLink] c extends { n 1; d extends { l nowhere; } }'))).toEqual({
      c: { n: 1, d: { l: { $lazy: 'DATA nowhere' } } },
    });
  });

  it('sfIgnoreLink does not stop a link from reading the value', () => {
    expect(evaluate(inConfig('[sfIgnoreLink] a k; k 1; b (a + 1); [sfIgnoreLink] c extends { l k; } d c:l;'))).toEqual({
      a: { $lazy: 'DATA k' },
      k: 1,
      b: 2,
      c: { l: { $lazy: 'DATA k' } },
      d: 1,
    });
  });

  it.each([
    ['are kept when a name is repeated without any', '[sfTemp] n 1; n 2;', {}],
    ['are replaced when a name is repeated with others', '[sfTemp] n 1; [mine] n 2;', { n: 2 }],
    ['are kept by an override', '[sfTemp] T extends { [sfTemp] n 1; } c extends T { [mine] n 2; }', { c: {} }],
    ['are gained from an override', '[sfTemp] T extends { [mine] n 1; } c extends T { [sfTemp] n 2; }', { c: {} }],
    ['add up in a placement', 'c extends { [sfTemp] n 1; [mine] m 1; } [mine] c:n 2; [sfTemp] c:m 2;', { c: {} }],
    [
      'sfFinal leaves the inside open',
      '[sfTemp] T extends { [sfFinal] c extends { n 1; } } a extends T { c:n 2; }',
      { a: { c: { n: 2 } } },
    ],
    ['sfOverride passes over a base that has the name', 'c extends { n 1; } { [sfOverride] n 2; }', { c: { n: 2 } }],
    ['sfOverride checks nothing without a base', '[sfOverride] n 1;', { n: 1 }],
    [
      'sfLocal hides from later steps, except ATTRIB',
      '[sfLocal] n 1; first HERE n; c extends { below n; later OPTIONAL PARENT:n; attrib PARENT:ATTRIB n; }',
      { n: 1, first: 1, c: { below: 1, later: null, attrib: 1 } },
    ],
  ])('%s', (_, body, result) => {
    expect(evaluate(inConfig(body))).toEqual(result);
  });

  it.each([
    ['a placement', 'c extends { [sfFinal] n 1; } c:n 2;'],
    ['a later base', 'A extends { [sfFinal] n 1; } B extends { n 2; } c extends A, B;'],
    ['a grandchild', 'A extends { [sfFinal] n 1; } B extends A; c extends B { n 2; }'],
  ])('sfFinal holds against %s', (_, body) => {
    expect(messagesOf(inConfig(body))).toEqual([expect.stringMatching(/`n`.*final/i)]);
  });

  it('sfTemp does not spare a value from being resolved', () => {
    expect(messagesOf(inConfig('[sfTemp] n gone;'))).toEqual(['cannot find `gone`']);
  });
});
