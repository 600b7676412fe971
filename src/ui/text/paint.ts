import type { Line, Role } from './line.js';

/**
 * The codes that turn each look on and off; basic colours follow the user's theme. Ink's own colour props are no use
 * to us, because its chalk ignores NO_COLOR and judges `process.stdout` rather than the stream that we write to.
 */
const CODES: Record<Exclude<Role, 'plain'>, readonly [number, number]> = {
  strong: [1, 22],
  muted: [2, 22],
  good: [32, 39],
  active: [36, 39],
  caution: [33, 39],
  harm: [31, 39],
};

export function paintText(role: Role, text: string, colour: boolean): string {
  if (!colour || role === 'plain') return text;
  const [on, off] = CODES[role];
  return `\u001B[${on}m${text}\u001B[${off}m`;
}

export function paint(line: Line, colour: boolean): string {
  return line
    .map(({ role, text }) => paintText(role, text, colour))
    .join('')
    .trimEnd();
}
