const MOST_DIGITS = 9;

/** Each way to read a name as a prefix and an index: `web12` is 2 of `web1`, or 12 of `web`. */
export function numberings(name: string): { prefix: string; index: number }[] {
  const found = [];
  for (let length = 1; length <= MOST_DIGITS && length < name.length; length++) {
    const digits = name.slice(-length);
    if (/^(0|[1-9]\d*)$/.test(digits)) found.push({ prefix: name.slice(0, -length), index: Number(digits) });
  }
  return found;
}
