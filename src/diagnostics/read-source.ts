import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { displayPath } from './format.js';
import { Failure } from './problem.js';
import type { SourceFile, Span } from './source.js';
import { causeOf } from './system-error.js';

const MAX_FILE_MIB = 64;

/** The one step from bytes to text for every file that a person may have saved. */
function decode(bytes: Uint8Array): Omit<SourceFile, 'path'> {
  const unicode = decodeUnicode(bytes);
  // Streaming avoids a shortcut in some Node versions that reads Windows-1252 as Latin-1.
  const text = (unicode ?? new TextDecoder('windows-1252').decode(bytes, { stream: true })).replace(/\r\n?/g, '\n');
  return unicode === undefined ? { text, guessedEncoding: true } : { text };
}

function encodingByMark([first, second]: Uint8Array): 'utf-16le' | 'utf-16be' | 'utf-8' {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  const encoding = encodingByMark(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (encoding !== 'utf-8' || isUtf8(bytes)) return text;
  // Valid UTF-8 beyond ASCII is no accident, so reading such a file as Windows-1252 would garble its names.
  if (bytes[0] !== 0xef && !/[^\p{ASCII}\uFFFD]/u.test(text)) return undefined;
  const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
  throw new Error(`line ${line} has bytes that are not UTF-8; save the whole file as UTF-8`);
}

/** Throws a Failure, which points at `namedAt` when another file asked for this one. */
export function readSource(path: string, namedAt?: Span, maxMib = MAX_FILE_MIB): SourceFile {
  const absolute = resolve(path);
  const refuse = (why: string, hint?: string): Failure =>
    Failure.of(`cannot read ${displayPath(absolute)}: ${why}`, { span: namedAt, hint });
  let file: SourceFile;
  try {
    const stats = statSync(absolute);
    if (stats.isDirectory()) throw refuse('it is a folder', 'name a file');
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw refuse('it is a device', 'name a file or a pipe');
    if (stats.size > maxMib * 2 ** 20) throw refuse(`it is larger than the limit of ${maxMib} MiB`);
    file = { path: absolute, ...decode(readFileSync(absolute)) };
  } catch (thrown) {
    throw thrown instanceof Failure ? thrown : refuse(causeOf(thrown));
  }
  if (file.text.includes('\0'))
    throw refuse('it holds NUL bytes, so it is binary, or UTF-16 without a byte-order mark', 'save it as UTF-8');
  return file;
}

/** Enough to tell a file's kind. Undefined for a pipe, which would lose it, and for a file that cannot be read. */
export function readStart(path: string, length: number): string | undefined {
  let descriptor: number | undefined;
  try {
    if (!statSync(path).isFile()) return undefined;
    descriptor = openSync(path, 'r');
    const bytes = new Uint8Array(length);
    const start = bytes.subarray(0, readSync(descriptor, bytes));
    return new TextDecoder(encodingByMark(start)).decode(start);
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
