// The numbered members of an included entry that has a `count`.
import { counted, quoted } from '../../diagnostics/index.js';
import { parseAmount } from '../../fleet/index.js';
import { bodyOf, numberings, type Component, type Miss } from '../../language/index.js';
import { MAX_MEMBERS } from '../fleet/roster.js';

/** Undefined for a count that the checks of every format will refuse. */
export function countOf(value: unknown): number | undefined {
  const count = ['string', 'number', 'bigint'].includes(typeof value) ? parseAmount(String(value)) : undefined;
  return count !== undefined && Number.isInteger(count) && count <= MAX_MEMBERS ? count : undefined;
}

export function isNumberedMember({ parent, name }: Component): boolean {
  return parent?.find(name)?.declared.memberOf !== undefined;
}

/** For a path to `n1` that fails where `n` has a `count`. */
export function adviseOnCount({ name, searched }: Miss): string | undefined {
  for (const { prefix, index } of numberings(name)) {
    for (const scope of searched) {
      const whole = scope.find(prefix);
      const count = bodyOf(whole?.written ?? null)?.find('count');
      if (!count) continue;
      const size = countOf(count.value);
      if (size !== undefined && index >= size)
        return `${quoted(prefix)} has ${counted(size, 'member')}, numbered from 0`;
      return `a \`count\` in SmartFrog makes names, not attributes: write "${name}" in quotes, or make ${quoted(prefix)} an \`Array\` and use ${quoted(`${prefix}:${name}`)}`;
    }
  }
  return undefined;
}
