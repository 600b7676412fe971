import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { fakeForm } from './fake-form.js';
import { ESC, terminal, visible, widestLine } from './fake-terminal.js';

const [UP, DOWN, RIGHT, LEFT, SHIFT_TAB, PAGE_DOWN] = ['A', 'B', 'C', 'D', 'Z', '6~'].map((end) => `${ESC}[${end}`);
const [CTRL_C, CTRL_D, CTRL_U, CTRL_Z, BACKSPACE] = ['\u0003', '\u0004', '\u0015', '\u001A', '\u007F'];

async function opened(form = fakeForm(), size = {}) {
  // Ink reads these from the real environment, once, as it loads.
  vi.stubEnv('CI', undefined);
  vi.stubEnv('CONTINUOUS_INTEGRATION', undefined);
  const { fillIn } = await import('../../src/ui/form/fill-in.js');
  const streams = terminal(size);
  const outcome = fillIn(streams, form);
  const type = async (...chunks) => {
    for (const chunk of chunks) streams.stdin.write(chunk);
    await setImmediate();
    return visible(streams.stdout);
  };
  const isRestored = () =>
    !streams.stdin.isRaw &&
    streams.stdin.isPaused() &&
    visible(streams.stdout) === '' &&
    streams.stdout.text.lastIndexOf(`${ESC}[?25h`) > streams.stdout.text.lastIndexOf(`${ESC}[?25l`);
  return { ...streams, outcome, type, isRestored, answers: () => Object.fromEntries(form.answers()) };
}

test('ranges shrink as values are set, and Done ends the form', async () => {
  const { type, outcome, answers, isRestored } = await opened();
  expect(await type('one\rtw')).toBe(`Values for e · 1 of 3 set

  ✓ e:x  one
  › e:y  tw█  [two, three]
    e:z  [two, three]

    [Undo 1]   [Done]
Enter set · ←→ choose · ↑↓ Tab move · Ctrl-Z undo · Esc cancel
`);
  expect(await type('o\r')).toMatch(/e:z {2}three {2}the only value left\n\n.*\[Undo 2] › \[Done]\nEnter done/);
  await type('\r');
  expect([await outcome, answers(), isRestored()]).toEqual([true, { 'e:x': 'one', 'e:y': 'two' }, true]);
});

test.each([
  ['pasted lines', 'two\r\none\r\n', { 'e:x': 'two', 'e:y': 'one' }],
  ['erasing', `on🙂${BACKSPACE}e\rnonsense${CTRL_U}two\n`, { 'e:x': 'one', 'e:y': 'two' }],
  ['choosing', `${RIGHT.repeat(5)}\r${LEFT}\r`, { 'e:x': 'two', 'e:y': 'three' }],
  ['moving', `${DOWN}\t${UP}one\r${SHIFT_TAB}${UP}two\r`, { 'e:y': 'one', 'e:x': 'two' }],
  ['Ctrl-Z', `one\rtwo\r${CTRL_Z}three\r`, { 'e:x': 'one', 'e:y': 'three' }],
  ['the Undo button', `one\rtwo\r${LEFT}\r\rthree\r`, { 'e:x': 'three' }],
  ['keys that mean nothing', `o${ESC}[15~${ESC}x\u0001ne\r`, { 'e:x': 'one' }],
])('takes %s', async (_, keys, expected) => {
  const { type, answers } = await opened();
  await type(keys);
  expect(answers()).toEqual(expected);
});

test('takes an arrow and a character that come in pieces', async () => {
  const { type, answers } = await opened(fakeForm({ values: ['é', 'a', 'b'] }));
  await type(ESC, '[B', Buffer.of(0xc3), Buffer.of(0xa9), '\r');
  expect(answers()).toEqual({ 'e:y': 'é' });
});

test.each([
  ['five\r', 'five is not possible'],
  ['\r', 'type a value, or choose one with ← →'],
  [`${UP}\r`, '`e:x` needs a value first'],
  [CTRL_Z, 'there is nothing to undo'],
  [`one\r${UP}t`, '`e:x` is set already; undo to change it'],
])('after %j, says until the next key: %s', async (keys, complaint) => {
  const { type } = await opened();
  expect(await type(keys)).toContain(`✗ ${complaint}`);
  expect(await type(DOWN)).not.toContain('✗');
});

test('says when the values are too many to go through', async () => {
  const { type } = await opened(fakeForm({ listed: false }));
  expect(await type(RIGHT)).toContain('too many values');
});

test.each([ESC, CTRL_C, CTRL_D, undefined])('%j cancels, and the terminal is restored', async (key) => {
  const { type, stdin, outcome, isRestored } = await opened();
  await type('one\r');
  if (key) stdin.write(key);
  else stdin.end();
  expect([await outcome, isRestored()]).toEqual([false, true]);
});

test('the terminal is restored when the form throws', async () => {
  const set = () => {
    throw new Error('broken');
  };
  const { stdin, outcome, isRestored } = await opened({ ...fakeForm(), set });
  stdin.write('one\r');
  await expect(outcome).rejects.toThrow('broken');
  expect(isRestored()).toBe(true);
});

test.each([
  [80, 24],
  [30, 10],
  [24, 4],
])('100 fields fit in %i by %i, with the focus and the cursor in sight', async (columns, rows) => {
  const paths = Array.from({ length: 100 }, (_, index) => `a:rather:long:way:down:to:v${index}`);
  const form = fakeForm({ paths, values: paths.map((_, index) => `値${index}`) });
  const { type, stdout } = await opened(form, { columns, rows });
  const seen = await type(PAGE_DOWN.repeat(5), 'long'.repeat(40));
  expect(seen).toMatch(/› .*v50 +….*ng█/);
  expect(widestLine(seen)).toBeLessThanOrEqual(columns);
  expect(seen.split('\n').length).toBeLessThanOrEqual(rows);
  expect(stdout.text).not.toContain(`${ESC}[2J`);
});

test('text from the model cannot drive the terminal', async () => {
  const wipe = `${ESC}[2J\n`;
  const form = { ...fakeForm({ paths: [wipe], values: [wipe, 'a', 'b'] }), title: wipe, set: () => wipe };
  const { type, stdout } = await opened(form);
  await type(RIGHT);
  expect(await type('\r')).toContain('✗ \uFFFD[2J');
  expect(stdout.text).not.toContain(`${ESC}[2J`);
});
