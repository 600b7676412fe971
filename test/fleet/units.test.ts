import { expect, test } from 'vitest';
import { parseDuration, parseMemory } from '../../src/fleet/index.js';

test.each(['16GiB', '16 GiB', '16Gi', '16G', '16gib', '16384', '16384MiB', ' 16\u00A0GIB ', '0.015625TiB'])(
  '%j is 16 GiB',
  (text) => expect(parseMemory(text)).toBe(16384),
);

test('GB is decimal, and rounds so that parts still fit their whole', () => {
  expect(parseMemory('16GB')).toBe(15258);
  expect(4 * parseMemory('16GB')).toBeLessThanOrEqual(parseMemory('64GB'));
});

test.each(['', 'GiB', '-1GiB', '1,5GiB', '4 gigs', '0x10', '1e400', '0.5', '4constructor'])('%j is no size', (text) =>
  expect(parseMemory(text)).toBeUndefined(),
);

test('durations are milliseconds, and a bare number is seconds', () => {
  expect(['500ms', '30s', '5m', '1.5', '2 H', '0'].map(parseDuration)).toEqual([
    500, 30_000, 300_000, 1500, 7_200_000, 0,
  ]);
});

test.each(['', 'soon', '-1s', '5 moons', '1,5s'])('%j is no duration', (text) =>
  expect(parseDuration(text)).toBeUndefined(),
);
