import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { nodeOf, parseWithLibrary } from '../../src/model/data/yaml-library.js';
import { parseQuickly } from '../../src/model/data/yaml-quick.js';
import { yamlText } from './random-yaml.js';

vi.mock('../../src/model/data/yaml-library.js', { spy: true });

const SETTINGS = { seed: Number(process.env.FC_SEED ?? 1), numRuns: 2000 * Number(process.env.FC_SCALE ?? 1) };

/** All that is read of a node. An empty value has no place, and a block collection only its first line. */
function essence(text, { is, start, end, anchor, meaning, children, text: typed }) {
  const source = text.slice(start, end);
  const isBlock = children.length > 0 && !/^[[{]/.test(source);
  const place = source && { start, source: isBlock ? source.split('\n')[0].trimEnd() : source };
  return { is, place, anchor, typed, meaning, children: children.map((child) => essence(text, child)) };
}

function expectSameAsLibrary(text, quick) {
  const { faults, documents } = parseWithLibrary(text);
  expect(faults).toEqual([]);
  expect(documents.map(({ contents }) => essence(text, nodeOf(contents)))).toEqual([essence(text, quick)]);
}

test('what the quick parser accepts, the library accepts too, with the same values at the same places', () => {
  let accepted = 0;
  const agree = (text) => {
    const quick = parseQuickly(text);
    if (!quick) return;
    accepted++;
    expectSameAsLibrary(text, quick);
    vi.clearAllMocks();
  };
  fc.assert(fc.property(yamlText, agree), SETTINGS);
  expect(accepted).toBeGreaterThan(SETTINGS.numRuns / 4);
}, 600_000);

const small = { cpu: 2, memory: '4GiB', settings: { script: 'set -e\nrun\n', note: 'many words '.repeat(12).trim() } };
const fleet = { vms: { a: small, b: small }, rules: { apart: { type: 'spread', vms: ['a', 'b'] } } };

test.each([
  ['block style', stringify(fleet)],
  ['items under their key', stringify(fleet, { indentSeq: false })],
  ['flow style', stringify(fleet, { collectionStyle: 'flow' })],
  ['quotes', stringify(fleet, { defaultStringType: 'QUOTE_SINGLE' })],
  ['JSON', JSON.stringify(fleet)],
  ['JSON with tabs', JSON.stringify(fleet, null, '\t')],
  ['comments and marks', '%YAML 1.2\n--- # fleet\nvms: # all\n\n# first\n  a: { cpu: 1 } # small\n...\n'],
  ['merge keys', 'x-s: &s\n  cpu: 1\nvms:\n  a: { <<: *s }\n  b:\n    <<: [*s]\n'],
  ['a last bracket under its key', 'vms: [\n  a,\n  b,\n]\n'],
])("%s needs none of the library's parser", (_, text) => {
  vi.clearAllMocks();
  const quick = parseQuickly(text);
  expect(parseWithLibrary).not.toHaveBeenCalled();
  expectSameAsLibrary(text, quick);
});

test.each([
  'a:\n  b:\n#c\n    x\n  d:\n',
  'a:\n#c\n  !!str x\nd:\n',
  ' - a: |\n\n \n -',
  '{ a: 1\n#\n}',
  '-\n\t',
  ' a: |\n \t\n b:',
  'a:\n\t\nb:',
])('the library gets all of %j, which it reads in a way of its own', (text) =>
  expect(parseQuickly(text)).toBeUndefined(),
);

test('the library gets only the entry that is unusual', () => {
  const text = 'vms:\n  a:\n    host: !!str 1\n    cpu: 1\n  b: {}\n';
  vi.clearAllMocks();
  const quick = parseQuickly(text);
  expect(vi.mocked(parseWithLibrary).mock.calls).toEqual([['    host: !!str 1\n']]);
  expectSameAsLibrary(text, quick);
});
