import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, problemsOf, refusal, refusalsOf } from './evaluate.js';

describe('placement', () => {
  it('changes one copy only, and resolves links at the target', () => {
    const text =
      'T extends { net extends { mtu 1500; } } sfConfig extends { a extends T { net:jumbo (mtu * 6); } b extends T; }';
    expect(evaluate(text)).toEqual({ a: { net: { mtu: 1500, jumbo: 9000 } }, b: { net: { mtu: 1500 } } });
  });

  it('waits for a target that is itself placed', () => {
    expect(evaluate(inConfig('a:b:c 1; a:b extends { d extends {} d:e 2; } a extends {}'))).toEqual({
      a: { b: { c: 1, d: { e: 2 } } },
    });
  });

  it('reports a missing target, but not the TBD that it was to fill', () => {
    const problems = problemsOf(inConfig('disk extends { size TBD; } dsik:size 5;'));
    expect(problems.map(({ hint }) => hint)).toEqual(['did you mean `disk`?']);
  });

  it('keeps the position of a name, and puts a new one last', () => {
    expect(JSON.stringify(evaluate(inConfig('c:new 0; c:a 9; c extends { a 1; b 2; }')))).toBe(
      '{"c":{"a":9,"b":2,"new":0}}',
    );
  });

  it.each([
    ['passes through a link', 'c extends {} [sfTemp] alias c; alias:n 1;', { c: { n: 1 } }],
    [
      'is inherited, and acts on the copy',
      '[sfTemp] T extends { c extends {} c:n 1; } a extends T { c extends { m 2; } }',
      { a: { c: { m: 2, n: 1 } } },
    ],
    [
      'is overridden by the same path, before it is carried out',
      '[sfTemp] T extends { c extends {} c:n 1; } a extends T { [sfOverride] c:n 2; }',
      { a: { c: { n: 2 } } },
    ],
    [
      'wins when it is written after an inner one',
      'a extends { b extends {} b:n 1; } a:b:n 2;',
      { a: { b: { n: 2 } } },
    ],
    [
      'loses when it is written before an inner one',
      'a:b:n 2; a extends { b extends {} b:n 1; }',
      { a: { b: { n: 1 } } },
    ],
    ['wins when it had to wait', 'a:b:n 1; a extends {} a:b extends { n 2; }', { a: { b: { n: 1 } } }],
    [
      'finds its base where it is written',
      '[sfTemp] B extends { n 1; } c extends { [sfTemp] B extends { n 2; } } c:p extends B;',
      { c: { p: { n: 1 } } },
    ],
    ['does not reach the copies of its target', 'T extends { n 1; } T:n 2; a extends T;', { T: { n: 2 }, a: { n: 1 } }],
    ['adds an anonymous attribute', 'total extends sum { -- 1; } total:-- 2; total:-- 4;', { total: 7 }],
  ])('%s', (_, body, result) => {
    expect(evaluate(inConfig(body))).toEqual(result);
  });

  it.each([
    ['does not search upward', 'c extends {} inner extends { c:n 1; }', 'c', 'cannot'],
    ['needs a component', 'c 5; c:n 1;', 'c', 'not a component'],
    ['gives no base', 'c extends {} c:P extends {} x extends c:P;', 'P', 'cannot find'],
  ])('%s', (_, body, culprit, cause) => {
    expect(refusalsOf(inConfig(body))).toEqual(refusal(culprit, cause));
  });
});
