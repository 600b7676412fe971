import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, valueOf } from './evaluate.js';

const classOf = (name) => `sfFunctionClass "org.smartfrog.sfcore.languages.sf.functions.${name}";`;

describe('functions', () => {
  it.each([
    ['sum', 'Sum', 'a 2; b 3;', '5'],
    ['plus', 'Sum', 'a 2; b 3;', '5'],
    ['nsum', 'Sum', 'a 2; b 3;', '5'],
    ['product', 'Product', 'a 2; b 3;', '6'],
    ['nproduct', 'Product', 'a 2; b 3;', '6'],
    ['minus', 'Minus', 'right 2; left 7;', '5'],
    ['divide', 'Divide', 'right 2; left 7;', '3'],
    ['mod', 'Mod', 'right 2; left 7;', '1'],
    ['LT', 'LT', 'left 2; right 2;', 'false'],
    ['LE', 'LE', 'left 1; right 2;', 'true'],
    ['GT', 'GT', 'left 3; right 2;', 'true'],
    ['GE', 'GE', 'left 2; right 2;', 'true'],
    ['EQ', 'EQ', 'left 2; right 2;', 'true'],
    ['NE', 'NE', 'left 2; right 2;', 'false'],
    ['and', 'And', 'a true; b false;', 'false'],
    ['or', 'Or', 'a true; b true;', 'true'],
    ['xor', 'Xor', 'a true; b true;', 'false'],
    ['implies', 'Implies', 'a false; b false;', 'true'],
    ['not', 'Not', 'data false;', 'true'],
    ['ifThenElse', 'IfThenElse', 'else 2; then 1; if true;', '1'],
    ['concat', 'Concatenate', 'z "a"; -- "b"; a "c";', '"abc"'],
    ['vector', 'Vector', 'z 1; a [2];', '[1, [2]]'],
    ['append', 'Append', 'z [1]; a [2];', '[1, 2]'],
    ['alldifferent', 'AllDifferent', 'a [1]; b 2; c [1];', 'false'],
    ['formatString', 'Format', 'format "$0-$9-$0-$5"; s0 "a"; s9 "z"; s5 5;', '"a-z-a-"'],
    ['Ref', 'Ref', 'reference "outer";', '42'],
    ['System', 'SystemComponent', 'system outer;', '42'],
    ['next', 'Next', 'base 3;', '3'],
  ])('%s, or APPLY with the class %s, of { %s } gives %s', (name, className, body, result) => {
    const calls = [`extends ${name} { ${body} }`, `APPLY { ${classOf(className)} ${body} }`];
    expect(calls.map((call) => valueOf(call, 'outer 42;'))).toEqual([result, result]);
  });

  it.each([
    ['extends formatString { format "$1:$2"; s1 "$2"; s2 "b"; }', '"$2:b"'],
    ['extends sum { a 2; b (a * 3); }', '8'],
    ['extends alldifferent { -- 1; -- 1L; }', 'true'],
    ['extends ref { reference "ROOT:outer"; }', '42'],
    ['extends concat { only 5L; }', '5L'],
    ['extends sum { only "five"; }', '"five"'],
    ['extends vector;', '[]'],
    ['extends append;', '[]'],
    ['extends concat { sfFunctionLazy false; a "a"; b "b"; }', '"ab"'],
    ['extends ref { reference "outer"; outer 0; }', '42'],
    ['extends ref { reference "PARENT:outer"; }', '42'],
    ['extends ref { reference "gone"; lazy true; }', 'LAZY gone'],
    ['extends ref { reference "gone"; returnNULLOnException false; }', 'NULL'],
  ])('%s gives %s', (call, result) => {
    expect(valueOf(call, 'outer 42;')).toBe(result);
  });

  it.each(['PolicyRef', 'RawRef'])('%s is lazy', (name) => {
    expect(evaluate(inConfig(`x extends ${name} { reference "n"; } n 1;`)).x).toEqual({ $lazy: expect.any(String) });
  });

  it('next counts through the run, and jumps only forwards', () => {
    const body = 'a extends next; b extends next { base 10; } c extends next { base 5; } d extends next;';
    expect(evaluate(inConfig(body))).toEqual({ a: 0, b: 10, c: 11, d: 12 });
  });

  it.each([
    ['extends sum;', 'at least one'],
    ['extends concat;', 'at least one'],
    ['extends minus { left 1; }', '`right`'],
    ['extends formatString { format "$3"; }', '`s3`'],
    ['extends ref { reference "gone"; }', 'cannot find `gone`'],
    ['extends System;', 'TBD'],
    [`APPLY { ${classOf('Concat')} a 1; }`, 'not supported'],
    ['extends Function { sfFunctionClass "com.example.Sum"; a 1; }', 'not supported'],
    ['extends { phase.mine "com.example.Phase"; }', 'not supported'],
  ])('%s is refused', (call, cause) => {
    expect(messagesOf(inConfig(`x ${call}`))).toEqual([expect.stringContaining(cause)]);
  });
});

describe('calls', () => {
  it('run once, even when a link comes first', () => {
    expect(evaluate(inConfig('early b; a extends next; b extends next;'))).toEqual({ early: 0, a: 1, b: 0 });
  });

  it('can be extended and placed into', () => {
    const body = 'Url extends concat { scheme "http://"; host "a"; } b extends Url { port ":80"; } b:host "b";';
    expect(evaluate(inConfig(body))).toEqual({ Url: 'http://a', b: 'http://b:80' });
  });

  it('hide their arguments from links, before and after their turn', () => {
    const body = 'before OPTIONAL s:a; s extends sum { a 1; b 2; } after OPTIONAL s:a;';
    expect(evaluate(inConfig(body))).toEqual({ before: null, s: 3, after: null });
  });

  it('do not include a component that only names a class', () => {
    expect(evaluate(inConfig(`x extends { ${classOf('Sum')} a 1; b 2; }`)).x).toEqual({
      sfFunctionClass: expect.stringMatching(/Sum$/),
      a: 1,
      b: 2,
    });
  });
});
