import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, placeOf, problemsOf, textAt } from './evaluate.js';

describe('literals', () => {
  it.each([
    ['010', 10],
    ['-2147483648', -2147483648],
    ['6000000000L', 6e9],
    ['1.25', 1.25],
    ['0.1', 0.1],
    ['.5', 0.5],
    ['5.', 5],
    ['1e3', 1000],
    ['2.5e-3d', 0.0025],
    [String.raw`"tab\t quote\" octal\101 slash\\"`, 'tab\t quote" octalA slash\\'],
    [String.raw`"\u00fc \\u00fc"`, 'ü \\u00fc'],
    ['##two\n"lines" \\##', 'two\n"lines" #'],
    ['#HEX#0a FF#', { $binary: '0aff' }],
    ['#BIN#00000011#', { $binary: '03' }],
    ['[| 1, [| true |], NULL |]', [1, [true], null]],
    ['', null],
  ])('reads %s', (text, value) => {
    expect(evaluate(inConfig(`x ${text};`))).toEqual({ x: value });
  });

  it.each([
    ['2147483648', 'too large for an Integer'],
    ['9223372036854775808L', 'too large for a Long'],
    ['1e39', 'too large for a Float'],
    [String.raw`"C:\data"`, 'unknown escape `\\d`'],
    ['#HEX#abc#', 'middle of a byte'],
    ['#DEC#256#', 'over 255'],
    ['#OCT#009#', 'not a digit'],
    ['#B64#AA==#', 'not supported'],
  ])('refuses %s', (text, cause) => {
    const problems = problemsOf(inConfig(`x ${text};`));
    expect(problems.map(({ message, span }) => [message, textAt(span)])).toEqual([
      [expect.stringContaining(cause), text],
    ]);
  });
});

describe('names', () => {
  it('may hold signs, or be quoted', () => {
    expect(evaluate(inConfig('eu-west.1 1; "IF" 2; copy ATTRIB "IF"'))).toEqual({ 'eu-west.1': 1, IF: 2, copy: 2 });
  });

  it('are plain text, even those that JavaScript objects have', () => {
    const result = evaluate(inConfig('__proto__ extends { x 1; } constructor __proto__:x; t OPTIONAL toString;'));
    expect(JSON.stringify(result)).toBe('{"__proto__":{"x":1},"constructor":1,"t":null}');
  });

  it('keep their first position and their last value', () => {
    expect(JSON.stringify(evaluate(inConfig('p 1; -- 2; p 3; -- 4;')))).toBe('{"p":3,"--1":2,"--2":4}');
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
      'a comment starts with `//`',
    ]);
  });

  it('do not arise for variables and calls in a template that is never used', () => {
    const template = 'T extends { a VAR; b VAR "[1..3]"; c VAR {LAZY r, 2}; d [VAR, VAR]; e ASSERT { x 1; } }';
    expect(evaluate(`${template} ${inConfig('')}`)).toEqual({});
  });
});
