import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareNames, sortedNames } from '../../src/fleet/index.js';

test('numbers within names are ordered by their length first', () => {
  const names = ['a', 'a1', 'a1-2', 'a1-10', 'a1b', 'a2', 'a01', 'a10', 'a19b', 'a100', 'ab'];
  expect(sortedNames(names.toReversed())).toEqual(names);
});

test('short and long lists are sorted alike, without repeats', () => {
  const name = fc.string({ unit: fc.constantFrom(...'019a-'), maxLength: 3 });
  fc.assert(
    fc.property(fc.array(name, { maxLength: 40, size: 'max' }), (names) => {
      expect(sortedNames(names)).toEqual([...new Set(names)].sort(compareNames));
    }),
    { seed: 1 },
  );
});
