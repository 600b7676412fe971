// Which of two policies gets an attribute: the one that stands first in the model.
import type { Change } from '../language/index.js';
import { isSameJson, keyOf } from './overrides.js';

export interface Claim {
  readonly policy: string;
  readonly changes: readonly Change[];
}

export interface Clash {
  readonly winner: string;
  readonly path: readonly string[];
}

/** `claims` are in the model's order. One that loses an attribute loses all, since its effects go together. */
export function clashesAmong(claims: readonly Claim[]): Map<Claim, Clash> {
  /** Without a `value`, something inside it is taken. */
  const taken = new Map<string, { policy: string; value?: Change['value'] }>();
  const clashes = new Map<Claim, Clash>();
  const keysAbove = (path: Change['path']): string[] => path.map((_, length) => keyOf({ path: path.slice(0, length) }));
  for (const claim of claims) {
    const { policy, changes } = claim;
    for (const { path, value } of changes) {
      const here = taken.get(keyOf({ path }));
      const above = keysAbove(path)
        .flatMap((key) => taken.get(key) ?? [])
        .find((each) => 'value' in each);
      const earlier = here && !isSameJson(here.value, value) ? here : above;
      if (earlier) clashes.set(claim, { winner: earlier.policy, path });
    }
    if (clashes.has(claim)) continue;
    for (const { path, value } of changes) {
      if (!taken.has(keyOf({ path }))) taken.set(keyOf({ path }), { policy, value });
      for (const key of keysAbove(path)) if (!taken.has(key)) taken.set(key, { policy });
    }
  }
  return clashes;
}
