import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, refusal, refusalsOf, valueOf } from './evaluate.js';

describe('operators', () => {
  it.each([
    ['(2147483647 + 2)', '-2147483647'],
    ['(123456789 * 987654321)', '-67153019'],
    ['(9223372036854775807L + 1)', '-9223372036854775808L'],
    ['(9007199254740992L + 1)', '9007199254740993L'],
    ['(-9 / 2)', '-4'],
    ['(-9 % 2L)', '-1L'],
    ['(1 / 3f)', '0.33333334F'],
    ['(1L + 0.5d)', '1.5D'],
    ['(9007199254740993L > 9007199254740992L)', 'true'],
    ['(3 == 3L)', 'false'],
    ['((extends { a [1]; }) == (extends { a [1]; }))', 'true'],
    ['(#HEX#01# == #DEC#001#)', 'true'],
    ['(true x| true x| false)', 'false'],
    ['(! (false -> false))', 'false'],
    ['(1e7 ++ " " ++ 0.0001d ++ " " ++ [2f, "s", NULL])', '"1.0E7 1.0E-4 [2.0, s, NULL]"'],
    ['([1] <> 7 <> [[2]])', '[1, [2]]'],
    ['IF (2 >= 2.0) THEN "yes" ELSE "no" FI', '"yes"'],
    ['SWITCH { n 5; } IF (n < 3) THEN "few" IF (n < 9) THEN "some" ENDSWITCH', '"some"'],
    ['(1 + 2 + 3)', '6'],
    ['(2147483647 + 1 + 1L)', '-2147483647L'],
    ['(-2147483648 - 1)', '2147483647'],
    ['(-2147483648 / -1)', '-2147483648'],
    ['(-9L / 2)', '-4L'],
    ['(9 % -2)', '1'],
    ['(1L + 1f)', '2.0F'],
    ['(0.5 * 3d)', '1.5D'],
    ['[(1 < 2L), (2 < 2f), (2 <= 2d), (3 <= 2), (2 > 2), (1 >= 2)]', '[true, false, true, false, false, false]'],
    ['[(1f == 1d), ("1" == 1), (NULL == NULL), ("a" == "a")]', '[false, false, true, true]'],
    ['[(1 != 1L), ([1, [2]] != [| 1, [| 2 |] |]), ([1] != [1, 1])]', '[true, false, true]'],
    ['((extends { a 1; }) == (extends { a 2; }))', 'false'],
    ['[(true && true), (true && true && false)]', '[true, false]'],
    ['[(false || false), (false || false || true)]', '[false, true]'],
    ['(true x| true x| true)', 'true'],
    ['[(true -> true), (true -> false), (false -> true -> false)]', '[true, false, false]'],
    ['(#HEX#0a# ++ 5L ++ true ++ NULL ++ [1, [2]])', '"#HEX#0A#5trueNULL[1, [2]]"'],
    ['([9999999f, 0.001, 0.1d, 12345678d, 0.00099d] ++ "")', '"[9999999.0, 0.001, 0.1, 1.2345678E7, 9.9E-4]"'],
    ['IF false THEN 1 ELSE 2 FI', '2'],
    ['SWITCH IF true THEN 1 IF true THEN 2 ENDSWITCH', '1'],
    ['SWITCH IF false THEN 1 ENDSWITCH', 'NULL'],
  ])('%s gives %s', (call, result) => {
    expect(valueOf(call)).toBe(result);
  });

  it.each([
    ['(1 + "2")', '"2"', 'needs a number'],
    ['(1.5 / 0)', '0', 'divides by zero'],
    ['(5 % 1.5)', '1.5', 'needs an Integer or a Long'],
    ['(false && 0)', '0', 'needs a boolean'],
    ['IF true THEN 1 ELSE gone FI', 'gone', 'cannot find'],
    ['(3e38 * 2)', '(', 'too large for a Float'],
    ['(1 / 0)', '0', 'divides by zero'],
    ['(1L % 0L)', '0L', 'divides by zero'],
    ['(1d / 0d)', '0d', 'divides by zero'],
    ['("a" < 1)', '"a"', 'needs a number'],
    ['(true || "x")', '"x"', 'needs a boolean'],
    ['(true x| 1)', '1', 'needs a boolean'],
    ['(false -> NULL)', 'NULL', 'needs a boolean'],
    ['(! 0)', '0', 'needs a boolean'],
    ['IF 1 THEN 2 ELSE 3 FI', '1', 'needs a boolean'],
    ['SWITCH IF true THEN 1 IF false THEN gone ENDSWITCH', 'gone', 'cannot find'],
  ])('%s is refused at %s', (call, culprit, cause) => {
    expect(refusalsOf(inConfig(`x ${call}`))).toEqual(refusal(culprit, cause));
  });

  it('may give a component, which a link can pass through', () => {
    const body = 'pick IF false THEN (extends { n 1; }) ELSE (extends { n 2; }) FI; n pick:n;';
    expect(evaluate(inConfig(body))).toEqual({ pick: { n: 2 }, n: 2 });
  });
});

describe('an operation is a scope', () => {
  it.each([
    ['(PARENT:n)', '1'],
    ['[PARENT:n, PARENT:PARENT:n]', '[2, 1]'],
    ['[[PARENT:PARENT:n]]', '[[2]]'],
    ['(0 + (PARENT:PARENT:n * 1))', '2'],
    ['IF true THEN PARENT:n ELSE 0 FI', '2'],
    ['SWITCH IF true THEN PARENT:n ENDSWITCH', '2'],
    ['(9 / left)', '1'],
    ['(right - 9)', '0'],
    ['IF true THEN [if, else] ELSE 9 FI', '[true, 9]'],
    ['IF false THEN 9 ELSE then FI', '9'],
    ['(left + right)', '30'],
  ])('so %s gives %s', (call, result) => {
    expect(valueOf('c:v', `n 1; c extends { n 2; left 10; right 20; v ${call}; }`)).toBe(result);
  });

  it.each(['left 5; x (left - 1);', 'data true; x (! data);'])('so %s is a cycle', (body) => {
    expect(messagesOf(inConfig(body))).toEqual([expect.stringContaining('itself')]);
  });
});
