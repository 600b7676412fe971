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
  const taken = new Map<string, { policy: string; value: Change['value'] }>();
  const clashes = new Map<Claim, Clash>();
  for (const claim of claims) {
    const { policy, changes } = claim;
    for (const { path, value } of changes) {
      const earlier = taken.get(keyOf({ path }));
      if (earlier && !isSameJson(earlier.value, value)) clashes.set(claim, { winner: earlier.policy, path });
    }
    if (clashes.has(claim)) continue;
    for (const change of changes)
      if (!taken.has(keyOf(change))) taken.set(keyOf(change), { policy, value: change.value });
  }
  return clashes;
}
