import { PassThrough, Writable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { plainScreen } from '../../src/ui/index.js';

export const ESC = '\u001B';

function output(traits) {
  const stream = new Writable({
    write(chunk, _, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: '' }, traits);
}

export function pipe(env = {}) {
  return { stdin: new PassThrough(), stdout: output({}), stderr: output({}), env };
}

export function terminal({ columns = 80, rows = 24, env = {} } = {}) {
  const stdin = Object.assign(new PassThrough(), {
    isTTY: true,
    isRaw: false,
    setRawMode: (raw) => (stdin.isRaw = raw),
  });
  const traits = { isTTY: true, columns, rows };
  return { stdin, stdout: output(traits), stderr: output(traits), env: { TERM: 'xterm', ...env } };
}

/** What is left to see once the terminal has obeyed the codes that erase lines. */
export function visible({ text }) {
  const lines = [''];
  for (const piece of text.split(new RegExp(`(\n|${ESC}\\[2K|${ESC}\\[1A)`))) {
    if (piece === '\n') lines.push('');
    else if (piece === `${ESC}[1A`) lines.pop();
    else lines.push(piece === `${ESC}[2K` ? (lines.pop(), '') : lines.pop() + stripVTControlCharacters(piece));
  }
  return lines.join('\n');
}

/** A view as a terminal of that width shows it or, without a width, as a pipe gets it. */
export function drawn(method, view, columns = undefined) {
  const streams = columns ? terminal({ columns }) : pipe();
  plainScreen(streams)[method](view);
  return visible(streams.stdout);
}

/** The only wide characters in these tests are Japanese. */
export const widthOf = (text) => text.replace(/[\u3040-\u9FFF]/g, '..').length;
export const widestLine = (text) => Math.max(...text.split('\n').map(widthOf));
