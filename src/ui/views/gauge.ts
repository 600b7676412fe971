// How one dimension of a host's load reads: as figures and as a bar.
import { formatAmount, TOLERANCE } from '../../fleet/index.js';
import { BLANK, line, styled, widest, type Line } from '../text/line.js';
import { bar } from './bar.js';
import { isAbsent, type Gauge } from './host-load.js';

/** A plan shows each load before and after; a status shows it once. */
export type Tense = 'change' | 'now';

export function shareOf(used: number, room: number): number {
  return Math.abs(used - room) <= TOLERANCE ? 1 : used / room;
}

/** Rounding never makes a host look empty, full or within its room when it is not. */
export function percent(share: number): string {
  const rounded = Math.round(share * 100);
  if (share > 1) return `${Math.max(101, rounded)}%`;
  return `${share > 0 && share < 1 ? Math.min(99, Math.max(1, rounded)) : rounded}%`;
}

function readings({ dimension, room, before, after }: Gauge): [string, string] {
  const read = (used: number): string => (room > 0 ? percent(shareOf(used, room)) : formatAmount(dimension, used));
  return [read(before), read(after)];
}

/** One dimension's figures for each host, padded so that they line up. */
export function figureColumn(gauges: readonly Gauge[], tense: Tense): Line[] {
  const texts = gauges.filter(({ room }) => room > 0).map(readings);
  const [beforeWidth, afterWidth] = ([0, 1] as const).map((side) => widest(texts.map((text) => line(text[side]))));
  return gauges.map((gauge) => {
    if (gauge.unknown) return styled('muted', '?');
    if (isAbsent(gauge)) return styled('muted', '–');
    const [before, after] = readings(gauge);
    const quiet = tense === 'change' && before === after;
    const role = gauge.room > 0 && shareOf(gauge.after, gauge.room) > 1 ? 'harm' : quiet ? 'muted' : 'plain';
    return line(
      tense === 'change' && styled('muted', `${before.padStart(beforeWidth ?? 0)} → `),
      styled(role, after.padStart(afterWidth ?? 0)),
    );
  });
}

export function gaugeBar({ room, before, after }: Gauge, width: number): Line {
  if (room === 0 || width === 0) return BLANK;
  const share = shareOf(after, room);
  return bar(share, width, share > 1 ? 'harm' : 'active', shareOf(before, room));
}
