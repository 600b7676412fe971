import { printable } from '../../diagnostics/index.js';
import { textWidth } from './width.js';

/** What a piece of text means to the reader. How that looks is decided in `paint.ts`. */
export type Role = 'plain' | 'strong' | 'muted' | 'good' | 'active' | 'caution' | 'harm';

export interface Segment {
  readonly text: string;
  readonly role: Role;
}

export type Line = readonly Segment[];

export const BLANK: Line = [];

/** The only way that text enters a line, so no name or reason can drive the terminal or forge a line of its own. */
export function styled(role: Role, text: string): Line {
  return text === '' ? BLANK : [{ role, text: printable(text.replace(/(?:\r?\n|\t)\s*/g, ' ')) }];
}

/** A string is plain, and `false` is left out. */
export type Part = Line | string | false;

export function line(...parts: readonly Part[]): Line {
  return parts.flatMap((part) => (typeof part === 'string' ? styled('plain', part) : part || BLANK));
}

/** Joins the parts that are not empty. */
export function joined(parts: readonly (Line | false)[], separator: Line | string): Line {
  return parts
    .filter((part) => part !== false && part.length > 0)
    .flatMap((part, index) => line(index > 0 && separator, part));
}

export function spaces(count: number): Line {
  return count > 0 ? [{ role: 'plain', text: ' '.repeat(count) }] : BLANK;
}

export function lineWidth(segments: Line): number {
  return segments.reduce((sum, { text }) => sum + textWidth(text), 0);
}

export function widest(lines: readonly Line[]): number {
  return lines.reduce((most, each) => Math.max(most, lineWidth(each)), 0);
}

/** Puts one blank line between the blocks that are not empty. */
export function paragraphs(...blocks: readonly (readonly Line[])[]): Line[] {
  return blocks.filter((block) => block.length > 0).flatMap((block, index) => (index > 0 ? [BLANK, ...block] : block));
}

export const DOT = styled('muted', ' · ');
