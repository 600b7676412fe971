const QUANTITY = /^\+?(\d+(?:\.\d*)?|\.\d+)(e[+-]?\d+)?\s*([a-z]*)$/;
const MIB = 2 ** 20;

const BYTES_PER_UNIT = new Map([
  ['', MIB],
  ['b', 1],
  ...['k', 'm', 'g', 't', 'p'].flatMap((prefix, index): [string, number][] => [
    [prefix, 1024 ** (index + 1)],
    [`${prefix}i`, 1024 ** (index + 1)],
    [`${prefix}ib`, 1024 ** (index + 1)],
    [`${prefix}b`, 1000 ** (index + 1)],
  ]),
]);

const MILLISECONDS_PER_UNIT = new Map(
  Object.entries({ '': 1000, ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 }),
);

function parseQuantity(text: string, units: ReadonlyMap<string, number>): number | undefined {
  const [, digits, exponent = '', unit = ''] = QUANTITY.exec(text.trim().toLowerCase()) ?? [];
  const factor = units.get(unit);
  if (digits === undefined || factor === undefined) return undefined;
  const amount = Number(digits + exponent) * factor;
  return Number.isFinite(amount) ? amount : undefined;
}

const NO_UNIT = new Map([['', 1]]);

/** A decimal number without a unit, 0 or more. */
export function parseAmount(text: string): number | undefined {
  return parseQuantity(text, NO_UNIT);
}

/**
 * In whole MiB. `G`, `Gi` and `GiB` are binary, `GB` is decimal, and a bare number is MiB. It rounds down, so that
 * sizes which fit as written still fit, and it refuses a size that would round to nothing.
 */
export function parseMemory(text: string): number | undefined {
  const bytes = parseQuantity(text, BYTES_PER_UNIT);
  if (bytes === undefined || (bytes > 0 && bytes < MIB)) return undefined;
  const mib = Math.floor(bytes / MIB);
  return Number.isSafeInteger(mib) ? mib : undefined;
}

/** In whole milliseconds, from such as `500ms`, `30s`, `5m`, `2h` or `1d`. A bare number is seconds. */
export function parseDuration(text: string): number | undefined {
  const milliseconds = parseQuantity(text, MILLISECONDS_PER_UNIT);
  return milliseconds === undefined ? undefined : Math.round(milliseconds);
}

/** "500 ms", "30 s", "30 min". */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  const seconds = Math.round(milliseconds / 100) / 10;
  return seconds >= 120 && seconds % 60 === 0 ? `${seconds / 60} min` : `${seconds} s`;
}
