import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { printText, resolveDescription } from '../../src/language/index.js';
import { evaluate, inConfig, OPTIONS, printJson, resolve } from './evaluate.js';
import { tangledDescription } from './random-descriptions.js';

const escaped = (text) => text.replace(/["\\\n]/g, (character) => (character === '\n' ? '\\n' : `\\${character}`));
const anyString = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('\\u0041', 'a\\', '\u0085\r', '\ud800'));
const quote = (text) => `"${escaped(text)}"`;
const finite = { noNaN: true, noDefaultInfinity: true };

const { body } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.integer().map(String),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((n) => `${n}L`),
      fc.float(finite).map((n) => `${n}F`),
      fc.double(finite).map((n) => `${n}D`),
      anyString.map(quote),
      fc.constantFrom('true', 'NULL', '#HEX#00fe#', 'DATA a:HERE "b c"', 'LAZY OPTIONAL([| 1 |]) ROOT:a'),
      fc.constantFrom('(LAZY a - 1)', '(! LAZY a)', 'IF LAZY a THEN 1 ELSE 2 FI', 'SWITCH IF LAZY a THEN 1 ENDSWITCH'),
    ),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
    tie('body').map((inner) => `(extends { ${inner} })`),
  ),
  body: fc
    .array(fc.tuple(fc.oneof(fc.constantFrom('--', 'x', '"LAZY"', '"7"'), fc.string().map(quote)), tie('value')), {
      maxLength: 4,
    })
    .map((attributes) => attributes.map(([name, value]) => `${name} ${value};`).join(' ')),
}));

/** With no library, since the printed text must stand alone. */
function expectRoundTrip(config) {
  const text = printText(config);
  const again = resolveDescription({ path: '/printed.sf', text }, OPTIONS);
  expect(again.problems.map(({ message }) => `${message} in ${text}`)).toEqual([]);
  expect([printText(again.config), printJson(again.config)]).toEqual([text, printJson(config)]);
}

describe('printing', () => {
  it('gives text that resolves to the same values', () => {
    const property = fc.property(body, (attributes) => expectRoundTrip(resolve(inConfig(attributes)).config));
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('does so after prototypes, placement, links and calls', () => {
    const property = fc.property(tangledDescription, (text) => {
      const { config } = resolve(text);
      fc.pre(config !== undefined);
      expectRoundTrip(config);
    });
    fc.assert(property, { seed: 1, numRuns: 200 * Number(process.env.FC_SCALE ?? 1) });
  });

  it('gives an anonymous attribute a key in JSON that no other has', () => {
    expect(evaluate(inConfig('-- 1; "--1" 2; -- 3;'))).toEqual({ '--2': 1, '--1': 2, '--3': 3 });
  });

  it('keeps Longs exact and names in order in JSON', () => {
    const { config } = resolve(inConfig('b 9007199254740993L; "1" [];'));
    expect(printJson(config)).toBe('{\n  "b": 9007199254740993,\n  "1": []\n}');
  });
});
