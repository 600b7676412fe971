import { leastBy } from '../../collections/index.js';
import type { Balancer, Fleet, Snapshot, Verdict } from '../../fleet/index.js';
import { HAIR, isHot, loadOf, loadsOf, tenths, whyUnknown } from './loads.js';

/** The guard: whether a move is worth looking for. If it does not hold, there is none. */
export function judgeBalance(fleet: Fleet, snapshot: Snapshot, balancer: Balancer): Verdict {
  const loads = loadsOf(fleet, snapshot, balancer);
  const hottest = leastBy(loads.known, (host) => -loadOf(host));
  const coolest = leastBy(loads.known, loadOf);
  const seen = {
    hottest: hottest?.host.name ?? null,
    highest: hottest ? tenths(loadOf(hottest)) : null,
    coolest: coolest?.host.name ?? null,
    lowest: coolest ? tenths(loadOf(coolest)) : null,
    ...(loads.unknown.length > 0 && { unknownHosts: loads.unknown.length }),
  };
  const why = whyUnknown(loads);
  if (why !== undefined) return { is: 'unknown', why, seen };
  // A target's load rises, so a gain is always less than the gap.
  const holds =
    hottest && coolest && isHot(hottest, balancer) && loadOf(hottest) - loadOf(coolest) > balancer.minGain + HAIR;
  return { is: holds ? 'true' : 'false', seen };
}
