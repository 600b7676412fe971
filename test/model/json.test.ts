import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positionOf } from '../../src/diagnostics/index.js';
import { readJson, summary, textAt } from './documents.js';

test('locates keys, values and list items, or else what encloses them', () => {
  const { locate } = readJson('{"vms": {"d\\u0062": {"cpu": 4, "dependsOn": ["a", "b"]}}}').document;
  expect(textAt(locate(['vms', 'db', 'cpu']))).toBe('4');
  expect(textAt(locate(['vms', 'db', 'cpu'], 'key'))).toBe('"cpu"');
  expect(textAt(locate(['vms', 'db', 'dependsOn', 1]))).toBe('"b"');
  expect(textAt(locate(['vms', 'db', 'memory']))).toBe('"d\\u0062"');
});

test('a duplicate key is an error that shows both places', () => {
  const { problems } = readJson('{"vms": {\n"db": {},\n"d\\u0062": {}}}');
  expect(problems).toMatchObject([{ message: 'duplicate key `db`' }]);
  expect([problems[0].notes[0].span, problems[0].span].map((span) => positionOf(span).line)).toEqual([2, 3]);
});

test('colons within text are no keys', () => {
  expect(readJson('{"uri": "qemu+ssh://h1", "a\\":": ":"}').problems).toEqual([]);
});

test.each([
  ['{"a": 1,\n}', /^1 \[,\].*no comma after the last/],
  ['{"a": 1\n"b": 2}', /^2 .*expected a comma/],
  ['{\na: 1}', /^2 \[a\].*double quotes/],
  ["{'a': 1}", /single quotes/],
  ['{“a”: 1}', /curly quotes/],
  ['{"cpu": 1,5}', /1\.5/],
  ['{"a": 007}', /\[007\]/],
  ['{"a": "C:\\dir"}', /escape/],
  ['// note\n{}', /no comments/],
  ['{"vms": {\n"db": ', /^2 .*cut off/],
  ['{}\n{}', /^2 .*one JSON value/],
  ['{\n<<<<<<< HEAD\n}', /^2 .*merge-conflict/],
  [' \n', /empty/],
  ['['.repeat(50_000) + ']'.repeat(50_000), /nesting/],
])('names the cause of syntax error %#', (text, cause) => {
  const { document, problems } = readJson(text);
  expect(document).toBeUndefined();
  expect(problems.map(summary)).toEqual([expect.stringMatching(cause)]);
});

test('the scanner explains whatever JSON.parse refuses, and follows whatever it accepts', () => {
  const damage = fc.tuple(fc.nat(), fc.constantFrom('', ',', '"', '}', ']', '\\', ':', '0', '-', '.', 'e', '\t'));
  fc.assert(
    fc.property(fc.json({ maxDepth: 3 }), damage, (json, [at, inserted]) => {
      const cut = at % json.length;
      const { document, problems } = readJson(json.slice(0, cut) + inserted + json.slice(cut + 1));
      if (document) expect(document.locate(['absent'])).toBeDefined();
      else expect(problems[0].hint).toBeDefined();
    }),
    { seed: 1, numRuns: 1000 },
  );
});
