import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, lines, messagesOf } from './evaluate.js';

const LONG = 10_000;

describe('a chain of 10,000', () => {
  it.each([
    ['links', `${lines(LONG, (n) => `v${n} v${n + 1};`)} v${LONG} 7; ${inConfig('x v0;')}`],
    ['calls', `${lines(LONG, (n) => `v${n} (v${n + 1} * 1);`)} v${LONG} 7; ${inConfig('x v0;')}`],
    ['prototypes', `sfConfig extends T0; ${lines(LONG, (n) => `T${n} extends T${n + 1};`)} T${LONG} extends { x 7; }`],
    [
      'links to a prototype',
      `sfConfig extends T0; ${lines(LONG, (n) => `T${n} T${n + 1};`)} T${LONG} extends { x 7; }`,
    ],
  ])('%s resolves', (_, text) => {
    expect(evaluate(text)).toEqual({ x: 7 });
  });

  it('links that ends in an error gives that one error', () => {
    expect(messagesOf(inConfig(lines(LONG, (n) => `v${n} v${n + 1};`)))).toEqual([`cannot find \`v${LONG}\``]);
  });
});

describe('limits', () => {
  const doubling = (first, next) => inConfig(`v0 ${first}; ${lines(60, (n) => `v${n + 1} ${next(`v${n}`)};`)}`);

  it.each([
    ['brackets', inConfig(`x ${'('.repeat(LONG)}`), '200 levels'],
    ['bodies', 'a extends {'.repeat(LONG), '200 levels'],
    ['defaults', `a ${'OPTIONAL(DATA '.repeat(LONG)}`, '200 levels'],
    ['inherited nesting', `T0 extends {} ${lines(300, (n) => `T${n + 1} extends { c extends T${n}; }`)}`, '200 levels'],
    ['linked nesting', inConfig(`v0 1; ${lines(LONG, (n) => `v${n + 1} extends { c v${n}; }`)}`), '200 levels'],
    [
      'an Array of itself',
      `G extends { a extends Array { extent 1; generator G; } } sfConfig extends G;`,
      '200 levels',
    ],
    [
      'doubling templates',
      doubling('extends { x 1; }', (v) => `extends { a extends ${v}; b extends ${v}; }`),
      '5,000,000 attributes',
    ],
    [
      'arrays of arrays',
      `G extends { a extends Array { extent 100000; generator extends {} } } sfConfig extends Array { extent 100000; generator G; }`,
      '5,000,000 attributes',
    ],
    ['doubling links', doubling('1', (v) => `[${v}, ${v}]`), '200,000,000 characters'],
    ['doubling strings', doubling('"x"', (v) => `(${v} ++ ${v})`), '10,000,000 characters'],
    ['doubling vectors', doubling('[1]', (v) => `(${v} <> ${v})`), '5,000,000 attributes'],
  ])('refuse %s', (_, text, limit) => {
    expect(messagesOf(text)).toEqual([expect.stringContaining(`limit of ${limit}`)]);
  });

  it('stop a flood of errors', () => {
    const messages = messagesOf(inConfig(lines(500, (n) => `v${n} gone;`)));
    expect([messages.length, messages.at(-1)]).toEqual([101, 'stopped after 100 errors']);
  });
});
