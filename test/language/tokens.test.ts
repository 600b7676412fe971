import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, problemsOf, refusal, refusalsOf, textAt, valueOf } from './evaluate.js';

it('a word may hold every Latin-1 letter', () => {
  expect(evaluate(inConfig('µs 1; ªº 2; Àÿ 3;'))).toEqual({ µs: 1, ªº: 2, Àÿ: 3 });
});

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
    ['#DEC#016 255#', { $binary: '10ff' }],
    ['#OCT#010 377#', { $binary: '08ff' }],
    [String.raw`"\n\b\r\f\'\377"`, "\n\b\r\f'ÿ"],
    [String.raw`##\t\101\\#`, '\tA\\'],
    ['"// /* ✓"', '// /* ✓'],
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
    ['-2147483649', 'for an Integer'],
    ['#OCT#400#', 'over 255'],
    ['#BIN#0101#', 'middle of a byte'],
    [String.raw`"\400"`, 'escape'],
    [String.raw`"\12"`, 'escape'],
    [String.raw`"\#"`, 'escape'],
    [String.raw`##\"#`, 'escape'],
  ])('refuses %s', (text, cause) => {
    expect(refusalsOf(inConfig(`x ${text};`))).toEqual(refusal(text, cause));
  });

  it('gives a number its type by its form', () => {
    expect(valueOf('[7, 7L, 7l, 7.0, 7E0, 7F, 7f, 7D, 7d]')).toBe('[7, 7L, 7L, 7.0F, 7.0F, 7.0F, 7.0F, 7.0D, 7.0D]');
  });

  it('keeps 32 bits of a Float and 64 of a Double', () => {
    expect(evaluate(inConfig('f 16777217f; d 16777217d;'))).toEqual({ f: 2 ** 24, d: 2 ** 24 + 1 });
  });

  it('ends a quoted string with its line', () => {
    expect(messagesOf(inConfig('x "one\ntwo";'))).toContain('this string is never closed');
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

  it.each(['_a', '$a', 'a0.-+@#~%^&', 'größe', 'CONST', 'lazy', 'True', 'LAZYBOY', 'extends2'])(
    'include %s',
    (name) => {
      expect(evaluate(inConfig(`${name} 1; copy ${name};`))).toEqual({ [name]: 1, copy: 1 });
    },
  );

  it.each(
    `extends true false NULL TBD VAR LAZY DATA OPTIONAL APPLY ASSERT ROOT PARENT THIS HERE ATTRIB HOST PROCESS PROPERTY
    IPROPERTY ENVPROPERTY IENVPROPERTY CONSTANT IF THEN ELSE FI SWITCH ENDSWITCH`.split(/\s+/),
  )('exclude the keyword %s', (keyword) => {
    expect(textAt(problemsOf(inConfig(`${keyword} 1;`))[0].span)).toBe(keyword);
  });

  it('swallow a sign that touches them', () => {
    expect(evaluate(inConfig('a 1; b 2; a+b 9; word (a+b); total (a + b);'))).toMatchObject({ word: 9, total: 3 });
  });
});

describe('between tokens', () => {
  it.each(['a\t\n1', 'a// 2;\n1', 'a/* 2;\n */1', 'a /* /* */ 1'])('%j is an attribute and its value', (body) => {
    expect(evaluate(inConfig(body))).toEqual({ a: 1 });
  });

  it('a Unicode escape counts as its character, even as a sign or the end of a comment', () => {
    expect(evaluate(inConfig(String.raw`a \u005b1] // \u000a b tru\u0065`))).toEqual({ a: [1], b: true });
  });
});
