// Proofs of impossibility that need no search.
import type { Units } from '../units.js';
import { domainsWithTooLittleRoom } from './domain-room.js';
import { crowdedOutByFixed } from './fixed.js';
import { unitsWithNoHost } from './no-host.js';
import { partiesWithTooFewHosts } from './parties.js';
import type { Count, Refutation } from './refutation.js';
import { shortagesOfRoom } from './room.js';
import { spreadsWithTooFewDomains } from './too-few-domains.js';

/** The plainest arguments come first. Each is sound on its own. */
const COUNTS: readonly Count[] = [
  unitsWithNoHost,
  spreadsWithTooFewDomains,
  shortagesOfRoom,
  partiesWithTooFewHosts,
  domainsWithTooLittleRoom,
  crowdedOutByFixed,
];

/** All that the first kind of counting to find any fault finds. */
export function* refuteByCounting(units: Units): Generator<Refutation> {
  for (const count of COUNTS) {
    let found = false;
    for (const refutation of count(units)) {
      found = true;
      yield { ...refutation, count };
    }
    if (found) return;
  }
}

/** By any kind of counting, or only by `count`. */
export function firstRefutation(units: Units, count?: Count): Refutation | undefined {
  for (const refutation of (count ?? refuteByCounting)(units)) return count ? { ...refutation, count } : refutation;
  return undefined;
}
