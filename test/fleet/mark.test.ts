import { expect, test } from 'vitest';
import { changedSettings, decodeMark, encodeMark, markFor, sortedNames } from '../../src/fleet/index.js';

const vm = { protect: true, dependsOn: ['db'], settings: { command: ['run'], env: { A: '1', B: '2' } } };

test('a mark in format 1 reads back whole, and its settings still match', () => {
  const stored =
    '{"dependsOn":["db"],"fingerprint":{"command":"0a7e2894f07557ae","env":"3eda2f06741f1d08"},"fleet":"shop","protect":true,"sf":1}';
  const mark = markFor('shop', vm);
  expect(decodeMark(stored)).toEqual({ is: 'mark', mark });
  expect(encodeMark(mark)).toBe(stored);
});

test('a newer or damaged mark is never taken for ours', () => {
  const readings = ['{"sf":2}', '{"sf":1,"fleet":"shop"}', 'shop', 'null'].map((text) => decodeMark(text).is);
  expect(readings).toEqual(['newer', 'unreadable', 'unreadable', 'unreadable']);
});

test('a fingerprint names the settings that changed, whatever the order of their keys', () => {
  const { fingerprint } = markFor('shop', vm);
  expect(changedSettings(fingerprint, { env: { B: '2', A: '1' }, command: ['run'] })).toEqual([]);
  expect(changedSettings(fingerprint, { env: { A: '1' }, cwd: '.' })).toEqual(['command', 'cwd', 'env']);
});

test('names sort with their numbers in order', () => {
  expect(sortedNames(['web10', 'web2', 'db', 'web', 'web2'])).toEqual(['db', 'web', 'web2', 'web10']);
});
