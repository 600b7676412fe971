import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf } from './evaluate.js';

describe('an operation or a vector is short for a call', () => {
  it.each([
    ['x ["a"]; x:-- "b";', ['a', 'b']],
    ['n 1; x [n]; x:-- (n + 1);', [1, 2]],
    ['x [(extends T)]; x:-- 2;', [{ v: [1] }, 2]],
    ['x (10 - 3); x:right 4;', 6],
    ['x IF true THEN 1 ELSE 2 FI; x:if false;', 2],
    ['x SWITCH { n 1; } IF (n == 2) THEN "two" ENDSWITCH; x:n 2;', 'two'],
    ['x extends v { -- 3; } v [1, 2];', [1, 2, 3]],
    ['x extends s { -- "c"; } s ("a" ++ "b");', 'abc'],
    ['x extends v { -- 2; } v [(extends T)];', [{ v: [1] }, 2]],
    ['a extends T; b extends T; x extends a:v, b:v;', [1]],
  ])('so it can be placed into or extended: %s', (body, value) => {
    expect(evaluate(`T extends { v [1]; } ${inConfig(body)}`).x).toEqual(value);
  });

  it.each(['[1]', '[n]'])('and a placement into one copy of %s leaves the others alone', (vector) => {
    const text = `n 1; T extends { v ${vector}; } ${inConfig('a extends T; b extends T { v:-- 2; } c extends T;')}`;
    expect(evaluate(text)).toEqual({ a: { v: [1] }, b: { v: [1, 2] }, c: { v: [1] } });
  });

  it.each(['[| 1 |]', 'APPLY { sfFunctionClass "org.smartfrog.sfcore.languages.sf.functions.Vector"; }'])(
    'but %s is not',
    (value) => {
      expect(messagesOf(inConfig(`x ${value}; x:-- 2;`))).toEqual(['cannot place `--`: `x` is not a component']);
    },
  );
});
