import type { Packing } from './packing.js';

/** Ranks a host as it is loaded now; the least wins. */
export type Taste = (packing: Packing, host: number) => number;

/** Cores and MiB so few that they settle only ties between loads, by the size of the hosts. */
const TIE_BREAKS = [1e-6, 1e-3];

/** The fleet's strategy: the less loaded host, or the fuller one. Load is the mean of the cpu and memory shares. */
export const byStrategy: Taste = ({ units, load }, host) => {
  const { room, taken, dimensions, pack } = units.instance;
  let share = 0;
  for (let d = 0; d < 2; d++) {
    const at = host * dimensions.length + d;
    const whole = room[at]! + taken[at]!;
    if (whole > 0) share += (taken[at]! + load[host * units.width + d]! + TIE_BREAKS[d]!) / whole;
  }
  return pack ? -share : share;
};

/** The host with the least left, for when room is scarce. */
export const snugly: Taste = ({ units, load }, host) => {
  const { width, room } = units;
  let waste = 0;
  for (let at = host * width; at < (host + 1) * width - 1; at++) {
    const left = room[at]! > 0 ? 1 - load[at]! / room[at]! : 0;
    waste += left * left;
  }
  return waste;
};
