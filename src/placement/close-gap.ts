import { boundWithArrivals } from './bound/arrivals.js';
import { boundWithIsolation } from './bound/isolation.js';
import { disjointBound, surveyOf } from './bound/violations.js';
import type { Supervisor } from './effort.js';
import { isTiny, optimise } from './exact/index.js';
import { fewestLeavers } from './exact/leavers.js';
import { wholeOutline } from './exact/outline.js';
import { wholeOf } from './instance.js';
import type { Layout } from './layout.js';
import { relationsIn } from './relations/party.js';
import { relationBound } from './relations/proofs.js';
import { compareBroken, compareScores, type Score } from './score.js';
import { repair } from './search/repair.js';
import { withStrategy } from './search/revise.js';
import { Units } from './units.js';

/** A valid placement, and a score that none beats. */
export interface Bracket {
  readonly layout: Layout;
  readonly bound: Score;
}

/** A further search costs as much as the fleet has VMs. */
const WORK_FOR_SEARCHES = 20_000;
const MOST_SEARCHES = 8;

/**
 * Raises the bound and improves the layout until they meet, by the cheapest means first. Any layout that is as good as
 * this one in its soft rules keeps the constraints of `certain`.
 */
export async function closeGap(
  start: Bracket,
  certain: Units,
  supervisor: Supervisor,
  { mayBeExact }: { mayBeExact: boolean },
): Promise<Bracket> {
  const { instance } = certain;
  let { layout, bound } = start;
  const raise = (migrations: number): void => {
    if (migrations > bound.migrations) bound = { ...bound, migrations };
  };
  const offer = (found: Layout | undefined): void => {
    if (found?.isBetterThan(layout)) layout = found;
  };
  const isDue = (activity: string, hasGap = layout.moved.length > bound.migrations): boolean => {
    if (hasGap) supervisor.report({ activity, best: layout.score, bound });
    return hasGap && supervisor.secondsLeft() > 0;
  };

  const survey = surveyOf(certain);
  const simple = disjointBound(survey);
  raise(simple.migrations);
  if (isDue('proving the plan best')) raise(Math.max(boundWithArrivals(survey), boundWithIsolation(survey)));
  if (isDue('proving the plan best')) raise(relationBound(certain, layout.moved.length, supervisor));

  const outline = mayBeExact && isTiny(instance) ? wholeOutline(instance) : undefined;
  if (!outline && isDue('proving the plan best')) {
    const leavers = await fewestLeavers(survey, layout, supervisor);
    raise(leavers.bound);
    const scope = wholeOf(instance, layout.kept);
    const searches = relationsIn(scope).length > 0 ? 0 : WORK_FOR_SEARCHES / instance.vms.length;
    let kept: Units | undefined;
    for (let variant = 0; variant < Math.min(searches, MOST_SEARCHES); variant++) {
      if (!isDue('looking for a better plan')) break;
      kept ??= new Units(instance, scope);
      const leaving = variant % 4 < 2 ? leavers.vms : undefined;
      offer(repair(kept, { round: 0, supervisor, variant, leaving, maxMigrations: layout.moved.length - 1 }).layout);
    }
  }

  const mayCarryLess = outline !== undefined && layout.moved.length > 0 && layout.movedMemory > simple.memory;
  if (!mayBeExact || !isDue('looking for a better plan', compareScores(layout.score, bound) > 0 || mayCarryLess))
    return { layout, bound };
  const whole = outline ?? wholeOutline(instance);
  const exact = whole && (await optimise(instance, whole, { layout, bound }, supervisor));
  if (!exact || exact.isInfeasible) return { layout, bound };
  if (exact.layout && exact.layout !== layout) offer(withStrategy(exact.layout, supervisor));
  if (exact.bound && compareBroken(exact.bound, bound) > 0) bound = { ...exact.bound, migrations: bound.migrations };
  if (exact.bound) raise(exact.bound.migrations);
  return { layout, bound };
}
