import type { Trail } from '../../logic/index.js';
import { joined, type Influence } from '../tree/influence.js';

/** Variables that goals may have tied together. Its fields change only through the trail. */
export class Group {
  /** The group that it has become part of. Only a group without one has its other fields up to date. */
  within: Group | undefined = undefined;
  size = 1;
  /** All that may have bound or narrowed its variables. */
  influence: Influence | undefined = undefined;
  /** A goal on its variables ended in an error, so what they hold means nothing. */
  damaged = false;

  get whole(): Group {
    return this.within?.whole ?? this;
  }
}

/** A new group, if there is none to merge. */
export function merged(trail: Trail, groups: readonly Group[]): Group {
  let result = groups[0]?.whole ?? new Group();
  for (const { whole } of groups) {
    if (whole === result) continue;
    const [smaller, larger] = whole.size < result.size ? [whole, result] : [result, whole];
    trail.set(smaller, 'within', larger);
    trail.set(larger, 'size', larger.size + smaller.size);
    trail.set(larger, 'influence', joined(larger.influence, smaller.influence));
    if (smaller.damaged) trail.set(larger, 'damaged', true);
    result = larger;
  }
  return result;
}
