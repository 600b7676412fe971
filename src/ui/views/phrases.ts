import { figure } from '../../diagnostics/index.js';

export function firstNames(names: readonly string[], most: number): string {
  if (names.length <= most + 1) return names.join(', ');
  return `${names.slice(0, most).join(', ')} and ${figure(names.length - most)} more`;
}

/** "0.4s", "12s", "3m 05s", "1h 02m". */
export function duration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)}s`;
  const whole = Math.round(seconds);
  const twoDigits = (count: number): string => String(Math.floor(count) % 60).padStart(2, '0');
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m ${twoDigits(whole)}s`;
  return `${Math.floor(whole / 3600)}h ${twoDigits(whole / 60)}m`;
}

/** In UTC, so that all of a team see the same. */
export function moment(iso: string): string {
  return iso.replace(/T(\d\d:\d\d:\d\d)(\.\d+)?Z$/, ' $1Z');
}
