import fc from 'fast-check';
import { expect, it } from 'vitest';
import { integerOf, listOf, NIL, Reader, Real, struct, Struct, termText, Var } from '../../src/logic/index.js';
import { Operators } from '../../src/logic/syntax/operators.js';
import { runs } from '../plan/random-fleets.js';

const operators = new Operators();
operators.define(200, 'xf', ['gb', '!!']);
const read = (text) => new Reader({ text }, operators).goal().term;

it.each([
  '1+2*3-(4-5)',
  '(1+2)*3',
  'a:-b,c;d->e',
  'f((a,b),(c:-d),[e|_1],_2,_1)',
  '1- -1',
  '-(1)',
  '- 1^2',
  '-a',
  '! ==a',
  '-(a+b)',
  '\\+ (a,b)',
  'a= \\b',
  'nt x eq 1 or y lt 2',
  '(-)=[-]',
  '{a,b}',
  '4 gb',
  '[1.0,1.0e+21,1.5e-7,100000000000000000000]',
  "[true,'true',[],'[]','A','a b','','it\\'s','\\n\\x1b\\',é,',','|','.',+]",
])('writes %s as it was read', (text) => expect(termText(read(text), { quoted: true, operators })).toBe(text));

it('stops at `most`, however large the term is', () => {
  let term = struct('f', 'a');
  for (let level = 0; level < 100; level++) term = struct('f', term, term);
  expect(termText(term, { most: 6 })).toBe('f(f(f(…');
  expect(termText('abc', { most: 3 })).toBe('abc');
  expect(termText('a😀', { most: 2 })).toBe('a…');
});

it('shows ranges and blanks for messages', () => {
  const ranged = Object.assign(new Var(), { attributes: [{ describe: () => '[1..3]' }] });
  const term = struct('f', listOf([ranged, new Var()]), 'a b');
  expect(termText(term, { ranges: true, spaced: true })).toBe('f([[1..3], _1], a b)');
  expect(termText(term)).toBe('f([_1,_2],a b)');
});

const variables = [new Var(), new Var(), new Var()];
const names = fc.oneof(
  fc.constantFrom(...operators.infix.keys()),
  fc.constantFrom(...operators.prefix.keys(), ...operators.postfix.keys()),
  fc.constantFrom('-', '-', ',', '^', 'f', 'true', '[]', '{}', '.', '|', '!', '=-', '/*', '@', 'A', '_', ''),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const { terms } = fc.letrec((tie) => ({
  terms: fc.oneof(
    { maxDepth: 5, depthSize: 'large' },
    fc.oneof(
      names,
      fc.constantFrom(true, false, NIL, ...variables),
      fc.integer({ min: -3, max: 3 }),
      fc.bigInt().map(integerOf),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => new Real(value + 0)),
    ),
    {
      weight: 4,
      arbitrary: fc
        .tuple(names, fc.array(tie('terms'), { minLength: 1, maxLength: 3 }))
        .map(([name, args]) => new Struct(name, args)),
    },
    fc.array(tie('terms'), { maxLength: 2 }).map((items) => listOf(items)),
  ),
}));

function outline(term, seen = []) {
  if (term instanceof Struct) return [term.name, ...term.args.map((arg) => outline(arg, seen))];
  if (!(term instanceof Var)) return term;
  if (!seen.includes(term)) seen.push(term);
  return { variable: seen.indexOf(term) };
}

it('writes what reads back as the same term', () => {
  fc.assert(
    fc.property(terms, fc.boolean(), (term, spaced) => {
      const text = termText(term, { quoted: true, spaced, operators });
      expect(outline(read(text)), text).toEqual(outline(term));
    }),
    runs(3000),
  );
});
