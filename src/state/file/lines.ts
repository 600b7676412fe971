// Files with a record on each line, where a bad line must cost only itself.
import { isUtf8 } from 'node:buffer';

/** The bytes are kept, so that a line which is not even text is written back as it was. */
export interface Line {
  readonly bytes: Buffer;
  readonly text: string;
}

const NEWLINE = Buffer.from('\n');

/** Empty if it is not UTF-8. */
export function textOrNothing(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString().replace(/^\uFEFF/, '') : '';
}

export function lineOf(text: string): Line {
  return { bytes: Buffer.from(text), text };
}

export function splitLines(content: Buffer = Buffer.alloc(0)): Line[] {
  return Array.from(content.toString('latin1').matchAll(/[^\r\n]+/g), ({ 0: { length }, index }) => {
    const bytes = content.subarray(index, index + length);
    return { bytes, text: textOrNothing(bytes) };
  });
}

export function joinLines(lines: readonly Line[]): Buffer {
  return Buffer.concat(lines.flatMap(({ bytes }) => [bytes, NEWLINE]));
}

/** Tells a last line that only lacks its end from one whose write was cut short. */
export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
