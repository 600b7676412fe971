import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, problemsOf, textAt } from './evaluate.js';

describe('a mistake outside sfConfig', () => {
  it.each([
    ['T extends Gone;', 'Gone'],
    ['T extends { gone:n 1; }', 'gone'],
    ['T extends { n ?; }', '?'],
  ])('counts before the link phase: %s', (unused, culprit) => {
    expect(problemsOf(`${unused} ${inConfig('')}`).map(({ span }) => textAt(span))).toEqual([culprit]);
  });

  it.each(['n gone;', 'n n;', 'n TBD;', 'n (1 / 0);', 'n HOST far:y;', 'a extends Assertions { ok false; }'])(
    'does not count in the link phase: %s',
    (unused) => {
      expect(evaluate(`T extends { ${unused} } ${inConfig('')}`)).toEqual({});
    },
  );
});

describe('sfConfig', () => {
  it.each(['sfConfig c;', 'sfConfig IF true THEN c ELSE NULL FI;', 'sfConfig extends System { system c; }'])(
    'may be given by %s',
    (text) => {
      expect(evaluate(`c extends { n 1; } ${text}`)).toEqual({ n: 1 });
    },
  );

  it.each([
    ['c extends { sfConfig extends {} }', 'has no `sfConfig`'],
    ['sfConfig 5;', 'must be a component'],
    ['sfConfig (1 + 1);', 'must be a component'],
    ['c extends {} sfConfig LAZY c;', 'must be a component'],
  ])('is not given by %s', (text, cause) => {
    expect(messagesOf(text)).toEqual([expect.stringContaining(cause)]);
  });
});

describe('the order of phases', () => {
  it('places before it links', () => {
    expect(evaluate(`${inConfig('early c:n; c extends { n TBD; }')} sfConfig:c:n 2;`)).toEqual({
      early: 2,
      c: { n: 2 },
    });
  });

  it('expands prototypes before any call can give one', () => {
    const text = 'T IF true THEN (extends { U extends {} }) ELSE NULL FI; sfConfig extends T:U;';
    expect(problemsOf(text).map(({ span }) => textAt(span))).toEqual(['U']);
  });

  it('links depth first, in the order of attributes', () => {
    const body = 'a extends { b extends { n extends next; } n extends next; } n extends next;';
    expect(evaluate(inConfig(body))).toEqual({ a: { b: { n: 0 }, n: 1 }, n: 2 });
  });

  it('may be written out in phaseList, but not changed', () => {
    const withPhases = (first) => `phaseList [| ${first}, "function", "sfConfig", "link" |]; ${inConfig('n 1;')}`;
    expect(evaluate(withPhases('"type", "place"'))).toEqual({ n: 1 });
    expect(messagesOf(withPhases('"place", "type"'))).toEqual(['another order of phases is not supported']);
  });
});
