import { describe, expect, it } from 'vitest';
import { printText } from '../../src/language/index.js';
import { evaluate, inConfig, messagesOf, problemsOf, resolve, textAt } from './evaluate.js';

describe('calls', () => {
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
    ['extends formatString { format "$1:$2"; s1 "$2"; s2 "b"; }', '"$2:b"'],
    ['extends sum { a 2; b (a * 3); }', '8'],
    ['extends alldifferent { -- 1; -- 1L; }', 'true'],
    ['extends ref { reference "ROOT:outer"; }', '42'],
  ])('%s gives %s', (call, result) => {
    const { config } = resolve(`outer 42; ${inConfig(`x ${call}`)}`);
    expect(printText(config)).toBe(`sfConfig extends {\n  x ${result};\n}`);
  });

  it.each([
    ['(1 + "2")', '"2"', 'needs a number'],
    ['(1.5 / 0)', '0', 'divides by zero'],
    ['(5 % 1.5)', '1.5', 'needs an Integer or a Long'],
    ['(false && 0)', '0', 'needs a boolean'],
    ['IF true THEN 1 ELSE gone FI', 'gone', 'cannot find'],
    ['(3e38 * 2)', '(', 'too large for a Float'],
  ])('%s is refused at %s', (call, culprit, cause) => {
    const [{ span, message }] = problemsOf(inConfig(`x ${call}`));
    expect([textAt(span), message]).toEqual([culprit, expect.stringContaining(cause)]);
  });

  it('run once, even when a link comes first', () => {
    expect(evaluate(inConfig('early b; a extends next; b extends next;'))).toEqual({ early: 0, a: 1, b: 0 });
  });
});

describe('Array', () => {
  it('numbers its copies, which know their index and name', () => {
    const body = 'n extends Array { extent 2; generator extends ArrayGenerator { port (80 + sfIndex); id sfTag; } }';
    expect(evaluate(inConfig(body)).n).toEqual({
      extent: 2,
      n0: { port: 80, id: 'n0', sfIndex: 0, sfTag: 'n0' },
      n1: { port: 81, id: 'n1', sfIndex: 1, sfTag: 'n1' },
    });
  });

  it('takes names, and a generator behind a link', () => {
    const body =
      'G extends ArrayGenerator { zone sfIndex; } a extends Array { prefix "in-"; extent ["eu"]; generator G; } z a:in-eu:zone;';
    const result = evaluate(inConfig(body));
    expect([Object.keys(result), result.z]).toEqual([['a', 'z'], 'eu']);
  });

  it('nests, and its copies may link to one another', () => {
    const inner = 'inner extends Array { extent 2; generator extends { at (row ++ sfIndex); first r:r0:row; } }';
    const { r } = evaluate(inConfig(`r extends Array { extent 2; generator extends { row sfIndex; ${inner} } }`));
    expect(r.r1.inner.inner0).toMatchObject({ at: '10', first: 0 });
  });

  it.each([
    ['extent -1; generator extends {}', 'cannot make -1 copies'],
    ['extent 2000000000; generator extends {}', 'limit of 100,000 copies'],
    ['extent ["a", "a"]; generator extends {}', 'two attributes named `xa`'],
    ['extent 1; generator 5;', 'needs a component'],
    ['extent 1;', 'needs the attribute `generator`'],
  ])('refuses %s', (body, cause) => {
    expect(messagesOf(inConfig(`x extends Array { ${body} }`))).toEqual([expect.stringContaining(cause)]);
  });
});

it('Set makes numbered copies of any value', () => {
  expect(evaluate(inConfig('s extends Set { setMin 1; setMax 4; setInc 3; setElem "v"; }')).s).toEqual({
    elem1: 'v',
    elem4: 'v',
  });
});
