import { describe, expect, it } from 'vitest';
import { resolveDescription } from '../../src/language/index.js';
import { evaluate, inConfig, jsonOf, messagesOf, OPTIONS, placeOf, problemsOf, textAt, valueOf } from './evaluate.js';

describe('the grammar', () => {
  it.each([
    ['a 1 b "two" c [] d a', { a: 1, b: 'two', c: [], d: 1 }],
    [';; a 1;;; b;', { a: 1, b: null }],
    ['a b c 2; b 1;', { a: 1, c: 2, b: 1 }],
    ['a 1; b [a] [sfTemp] c 2', { a: 1, b: [1] }],
    ['[] a 1; [one two, "th ree",] b 2;', { a: 1, b: 2 }],
    ['a extends NULL; b extends NULL { n 1; }', { a: {}, b: { n: 1 } }],
    ['a extends { n 1; }, NULL, { m 2; } { n 3; }', { a: { n: 3, m: 2 } }],
    ['a extends DATA { n (1 + 1); } b extends LAZY a { m n; }', { a: { n: 2 }, b: { n: 2, m: 2 } }],
    ['a [(extends { n 1; })];', { a: [{ n: 1 }] }],
    ['"a b" 1; c HERE ##a b#;', { 'a b': 1, c: 1 }],
    ['a ((((5)))); b (5 - -2);', { a: 5, b: 7 }],
  ])('reads %s', (body, result) => {
    expect(evaluate(inConfig(body))).toEqual(result);
  });

  it('reads a file that is one `extends` body', () => {
    const file = { path: '/main.sf', text: `extends { n 1; ${inConfig('a ROOT:n;')} }` };
    expect(jsonOf(resolveDescription(file, OPTIONS))).toEqual({ a: 1 });
  });

  it.each([
    ['x (5 -2);', '-2'],
    ['x (5 - 2 - 1);', '-'],
    ['x (1 < 2 < 3);', '<'],
    ['x (true && true || false);', '||'],
    ['x (! true && true);', '&&'],
    ['x 1 + 2;', '+'],
    ['x [1 2];', '2'],
    ['x [| y |];', 'y'],
    ['x [| (1 + 1) |];', '('],
    ['x OPTIONAL(y) z;', 'y'],
    ['x LAZY 5;', '5'],
    ['x IF true THEN 1 FI;', 'FI'],
    ['x SWITCH ENDSWITCH;', 'ENDSWITCH'],
    ['x extends 5;', '5'],
    ['#codebase "far" x 1;', 'x'],
  ])('refuses %s at %s', (body, culprit) => {
    expect(problemsOf(inConfig(body)).map(({ span }) => textAt(span))).toEqual([culprit]);
  });
});

describe('an anonymous attribute', () => {
  it('appears once when it is inherited along two routes', () => {
    const text =
      'Top extends { -- "top"; } L extends Top { -- "l"; } R extends Top; sfConfig extends L, R { -- "own"; }';
    expect(Object.values(evaluate(text))).toEqual(['top', 'l', 'own']);
  });

  it.each(['"--"', '"--1"'])('cannot be reached as %s', (name) => {
    expect(evaluate(inConfig(`-- 1; x OPTIONAL("none") HERE ${name};`)).x).toBe('none');
  });

  it('cannot be overridden', () => {
    expect(valueOf('extends Two { "--" 10; "--1" 100; }', 'Two extends sum { -- 1; -- 1; }')).toBe('112');
  });
});

describe('syntax errors', () => {
  it('are all reported in one run', () => {
    const text = ['sfConfig extends {', '  a = 1;', '  b (1 + 2 * 3);', '  c { d 1; }', '  e [1, ];', '  fine 1;', '}'];
    const places = problemsOf(text.join('\n')).map(({ span }) => placeOf(span));
    expect(places).toEqual(['main.sf:2:5', 'main.sf:3:12', 'main.sf:4:5', 'main.sf:5:9']);
  });

  it('point at the brace that is never closed', () => {
    expect(problemsOf('A extends {}\nsfConfig extends {\n a 1;').map(({ span }) => placeOf(span))).toEqual([
      'main.sf:2:18',
    ]);
  });

  it('do not add a lost brace to an unclosed string', () => {
    expect(messagesOf('sfConfig extends { a "open; }')).toEqual(['this string is never closed']);
  });

  it('are located correctly after a Unicode escape', () => {
    expect(textAt(problemsOf(inConfig(String.raw`\u0061 "\u00e9"; b ?;`))[0].span)).toBe('?');
  });

  it('explain habits from other languages', () => {
    expect(problemsOf("# it's a comment\n" + inConfig('')).map(({ hint }) => hint)).toEqual([
      'a comment starts with `//`, and an include with `#include`',
    ]);
  });

  it('do not arise for variables and calls in a template that is never used', () => {
    const template = 'T extends { a VAR; b VAR "[1..3]"; c VAR {LAZY r, 2}; d [VAR, VAR]; e ASSERT { x 1; } }';
    expect(evaluate(`${template} ${inConfig('')}`)).toEqual({});
  });
});
