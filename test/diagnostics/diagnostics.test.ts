import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { error, formatProblem, nearest, readSource } from '../../src/diagnostics/index.js';
import { project } from '../support/project.js';

function read(...parts) {
  const file = project().path('file');
  writeFileSync(file, Buffer.concat(parts.map((part) => Buffer.from(part))));
  return readSource(file).text;
}

test('a file reads the same however it was saved', () => {
  const utf16 = () => Buffer.from('\uFEFFcafé €\r\nx', 'utf16le');
  const saved = [
    read('\uFEFFcafé €\rx'),
    read(utf16()),
    read(utf16().swap16()),
    read('caf', [0xe9, 0x20, 0x80], '\nx'),
  ];
  expect(new Set(saved)).toEqual(new Set(['café €\nx']));
});

test('a file in two encodings, or in none, is refused', () => {
  expect(() => read('café\n', [0xe9])).toThrow('line 2 has bytes that are not UTF-8');
  expect(() => read(Buffer.from('vms', 'utf16le'))).toThrow('NUL');
});

test('a frame shows the part of a very long line that matters, and no control character', () => {
  const text = `first\n${'a'.repeat(5000)} \u001bhere ${'z'.repeat(5000)}`;
  const start = text.indexOf('here');
  const [head, source, carets] = formatProblem(
    error('bad', { span: { file: { path: 'm.json', text }, start, end: start + 4 } }),
  ).split('\n');
  expect(head).toBe('m.json:2:5003: error: bad');
  expect(source.length).toBeLessThan(120);
  expect(source).not.toContain('\u001b');
  expect(carets.indexOf('^^^^')).toBe(source.indexOf('here'));
});

test('only a near word is suggested', () => {
  const keys = ['cpu', 'memory', 'movable'];
  expect(['memroy', 'CPU', 'moveable', 'disk'].map((word) => nearest(word, keys))).toEqual([
    'memory',
    'cpu',
    'movable',
    undefined,
  ]);
});
