import { expect, test } from 'vitest';
import { positionOf } from '../../src/diagnostics/index.js';
import { readYaml, summary, textAt } from './documents.js';

const dataOf = (text) => readYaml(text).document.data;

test('keys and values keep the text that was typed', () => {
  expect(dataOf('007: [no, 007, 1e3, 1.10, True, 12345678901234567890, 4, 0.5, true]')).toEqual({
    '007': ['no', '007', '1e3', '1.10', 'True', '12345678901234567890', 4, 0.5, true],
  });
});

test("settings have YAML's types, except where they reach a process as text", () => {
  const { settings } = dataOf(
    'vms: { a: { settings: { weight: 1.0, on: True, command: [chmod, 0644], env: { V: 1.10 } } } }',
  ).vms.a;
  expect(settings).toEqual({ weight: 1, on: true, command: ['chmod', '0644'], env: { V: '1.10' } });
});

test('`__proto__` is a key like any other', () => {
  expect(Object.keys(dataOf('__proto__: { a: 1 }'))).toEqual(['__proto__']);
});

test('own keys win over merged ones, and earlier merges over later', () => {
  const { data, locate } = readYaml(
    '---\na: &a { x: 1, y: 1 }\nb: &b { y: 2, z: 2 }\nc: { x: 3, <<: [*a, *b] }\n---\n',
  ).document;
  expect(data.c).toEqual({ x: 3, y: 1, z: 2 });
  expect(positionOf(locate(['c', 'z'])).line).toBe(3);
});

test('thousands of VMs may share one anchor', () => {
  const vms = Array.from({ length: 5000 }, (_, index) => `  vm${index}: *small\n`).join('');
  expect(dataOf(`x-small: &small { cpu: 1, memory: 1GiB }\nvms:\n${vms}`).vms.vm4999).toEqual({
    cpu: 1,
    memory: '1GiB',
  });
});

test('a duplicate key shows both places, however it is quoted', () => {
  const { problems } = readYaml('vms:\n  1: {}\n  "1": {}\n');
  expect(problems.map(summary)).toEqual([expect.stringMatching(/^3 .*duplicate key `1`/)]);
  expect(positionOf(problems[0].notes[0].span).line).toBe(2);
});

test('a composed name locates the key that was typed decomposed', () => {
  expect(textAt(readYaml('cafe\u0301: 1').document.locate(['caf\u00E9']))).toBe('1');
});

const bomb = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join('\n');

test.each([
  ['vms:\n\tdb: {}\n\tweb: {}', /^2 .*tab/],
  ['name: “shop”', /^1 .*curly quotes/],
  ['vms:\n\u00A0\u00A0db: {}', /^2 .*no-break space/],
  ['vms:\n<<<<<<< HEAD\n  a: 1\n=======\n>>>>>>> other', /^2 .*merge-conflict/],
  ['a: 1\n---\nb: 2', /^2 .*more than one/],
  ['', /empty/],
  ['# nothing\n---\n', /empty/],
  ['a: 1\n b: 2', /indent/],
  ['a: { b: 1\n', /invalid YAML/],
  ['a: !env HOME', /tag/],
  ['a: {{ size }}', /template/],
  ['a: &small 1\nb: *smal', /^2 .*did you mean `small`/],
  ['a: &a [*a]', /its own anchor/],
  ['a: { <<: 1 }', /only mappings/],
  [`a0: &a0 x\n${bomb}`, /aliases expand past the limit/],
  ['['.repeat(200) + ']'.repeat(200), /nesting/],
  ['['.repeat(20_000) + ']'.repeat(20_000), /nesting/],
])('names the cause of fault %#', (text, cause) => {
  expect(readYaml(text).problems.map(summary)).toEqual([expect.stringMatching(cause)]);
});
