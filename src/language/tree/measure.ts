import { counted } from '../../diagnostics/index.js';
import { LIMITS } from '../limits.js';
import type { Located, Value, Vector } from './value.js';

/** How large a value is when written out. Links share values, so this can be vastly more than it takes in memory. */
export interface Measure {
  readonly kind: 'vector' | 'measure';
  readonly lines: number;
  /** An estimate, with indentation. */
  readonly characters: number;
  readonly depth: number;
}

const SCALAR: Measure = { kind: 'measure', lines: 1, characters: 8, depth: 0 };

export function measureOf(value: Value): Measure {
  if (typeof value === 'string') return value.length > 32 ? { ...SCALAR, characters: value.length } : SCALAR;
  if (typeof value !== 'object' || value === null) return SCALAR;
  if (value.kind === 'vector') return value;
  if (value.kind === 'binary') return measureOf(value.hex);
  if (value.kind === 'deferred') return value.arguments ? measureOf(value.arguments) : SCALAR;
  if (value.kind !== 'component') return SCALAR;
  const { resolution } = value;
  return typeof resolution === 'object' && resolution.kind !== 'failed' ? resolution : SCALAR;
}

export function measureParts(parts: readonly Located[], nameCharacters = 0): Measure {
  let [lines, characters, depth] = [1, nameCharacters, 0];
  for (const { value } of parts) {
    const part = measureOf(value);
    lines += part.lines;
    characters += part.characters + 2 * part.lines + 4;
    depth = Math.max(depth, part.depth);
  }
  return { kind: 'measure', lines, characters, depth: depth + 1 };
}

export function vectorOf(items: readonly Located[]): Vector {
  const { lines, characters, depth } = measureParts(items);
  return { kind: 'vector', items, lines, characters, depth };
}

/** Why a value cannot be printed, compared or copied out by recursion: "is nested deeper than ...". */
export function excessOf(value: Value, mostCharacters: number = LIMITS.printedSize): string | undefined {
  const { depth, characters } = measureOf(value);
  if (depth > LIMITS.nesting) return `is nested deeper than the limit of ${counted(LIMITS.nesting, 'level')}`;
  return characters > mostCharacters
    ? `is longer than the limit of ${counted(mostCharacters, 'character')}`
    : undefined;
}
