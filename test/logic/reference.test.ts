import { expect, it } from 'vitest';
import { counted } from '../../src/diagnostics/index.js';
import { BUILTINS, PRELUDE } from '../../src/logic/builtins/index.js';
import { BINARY, CONSTANTS, UNARY } from '../../src/logic/builtins/numbers.js';
import { LOGIC_LIMITS } from '../../src/logic/index.js';
import { Database } from '../../src/logic/machine/database.js';
import { Operators } from '../../src/logic/syntax/operators.js';
import { Reader } from '../../src/logic/syntax/reader.js';
import { textOf } from '../docs/pages.js';

const page = textOf('docs/logic.md');
const wordsIn = (text) => new Set([...text.matchAll(/`([^`\n]+)`/g)].flatMap((match) => match[1].split(' ')));
const wordsUnder = (heading) => wordsIn(page.split(`## ${heading}\n`)[1].split(/^#/m)[0]);

it('names every built-in predicate, with its arity', () => {
  const database = new Database();
  database.addNatives(BUILTINS);
  const reader = new Reader({ text: PRELUDE }, new Operators());
  for (let read = reader.clause(); read; read = reader.clause()) database.addClause(read.term);
  const named = [...wordsIn(page)].flatMap((word) => {
    const [, name, from, to = from] = /^(.+)\/(\d)(?:\.\.(\d))?$/.exec(word) ?? [];
    return name ? Array.from({ length: to - from + 1 }, (_, index) => `${name}/${Number(from) + index}`) : [];
  });
  const defined = database.all().map((each) => each.indicator);
  expect(defined.filter((each) => !each.startsWith('$') && !named.includes(each))).toEqual([]);
});

it('names every operator', () => {
  const { infix, prefix } = new Operators();
  const named = wordsUnder('Operators');
  expect([...infix.keys(), ...prefix.keys()].filter((name) => !named.has(name))).toEqual([]);
});

it('names every arithmetic function', () => {
  const named = wordsUnder('Arithmetic');
  expect([...CONSTANTS.keys(), ...UNARY.keys(), ...BINARY.keys()].filter((name) => !named.has(name))).toEqual([]);
});

it('states every limit', () => {
  for (const limit of Object.values(LOGIC_LIMITS)) expect(page).toContain(`| ${counted(limit, '').split(' ')[0]} `);
});
