// From the policies whose turn it is to a changed model that has a plan. Each policy's effects go together or not at all.
import { listed, quoted } from '../diagnostics/index.js';
import { attributeName, overrideText, type Seen } from '../fleet/index.js';
import type { DynamicPolicy } from '../model/index.js';
import { admit } from '../policy/admit.js';
import { clashesAmong, type Claim } from '../policy/claims.js';
import { isSameJson, keyOf, overridden, reasonFor, renewed } from '../policy/overrides.js';
import type { Decision } from '../state/index.js';
import type { Context } from './context.js';
import { conclude, type Judged } from './judging.js';
import { courseWith, type Course, type Situation } from './survey.js';

export interface Firing extends Claim {
  readonly seen: Seen;
  /** The changes that make a difference. Without any, it only keeps its attributes from later policies. */
  readonly differences: NonNullable<Decision['changes']>;
}

export function describeFiring({ differences }: Firing): string {
  return listed(
    differences.map(
      ({ attribute, from, to }) => `${quoted(attribute)} from ${overrideText(from)} to ${overrideText(to)}`,
    ),
  );
}

function refuse({ policy, seen, differences }: Firing, why: string, context: Context): void {
  const message = `${quoted(policy)} changes nothing: ${why}`;
  conclude(context, policy, { outcome: 'refused', message, seen, changes: differences });
}

/**
 * While its guard holds, a policy that waits keeps the attributes that are as it wants them or has left them.
 * Otherwise two policies would take turns as their cooldowns end.
 */
function holdingOf({ policy, seen, turn }: Judged<DynamicPolicy>, { model, world, inForce }: Situation): Firing {
  const effects = policy.effects(world);
  const wanted = ('changes' in effects ? effects.changes : []).flatMap(({ path, value }) => {
    const now = model.dynamics?.valueAt(path) ?? null;
    return turn === 'cooling' || isSameJson(now, value) ? { path, value: now } : [];
  });
  const changes = [...wanted, ...inForce.filter((each) => each.policy === policy.name)];
  return { policy: policy.name, seen, changes, differences: [] };
}

function firingOf({ policy, seen }: Judged<DynamicPolicy>, situation: Situation, context: Context): Firing[] {
  const { name } = policy;
  const effects = policy.effects(situation.world);
  const allSeen = { ...seen, ...effects.seen };
  if ('why' in effects) {
    const outcome = effects.is === 'unknown' ? 'unknown' : 'refused';
    conclude(context, name, { outcome, message: `${quoted(name)} changes nothing: ${effects.why}`, seen: allSeen });
    return [];
  }
  const differences = effects.changes.flatMap(({ path, value: to }) => {
    const from = situation.model.dynamics?.valueAt(path) ?? null;
    return isSameJson(from, to) ? [] : { attribute: attributeName(path), from, to };
  });
  const firing = { policy: name, seen: allSeen, changes: effects.changes, differences };
  const refusal = situation.findings.refusals.get(name);
  if (refusal?.tried === JSON.stringify(firing.changes)) {
    refuse(firing, refusal.why, context);
    return [];
  }
  if (differences.length === 0) {
    const why =
      effects.changes.length > 0
        ? 'the model is already as it asks'
        : 'it has no `key` and `update` that apply to anything';
    const message = `the guard of ${quoted(name)} holds, but ${why}`;
    conclude(context, name, { outcome: 'unchanged', message, seen: allSeen });
  }
  return [firing];
}

async function tryOut(firings: readonly Firing[], situation: Situation, context: Context): Promise<Course | string> {
  const { base, inForce, findings } = situation;
  const tried = JSON.stringify(firings.map(({ policy, changes }) => [policy, changes]));
  if (findings.passed?.tried === tried) return findings.passed.course;
  const time = new Date().toISOString();
  const made = firings.flatMap(({ policy, changes, differences }) => {
    const differing = new Set(differences.map(({ attribute }) => attribute));
    return changes.flatMap(({ path, value }) =>
      differing.has(attributeName(path)) ? { path, value, policy, time } : [],
    );
  });
  const all = new Map([...inForce.map(renewed), ...made.toReversed()].map((override) => [keyOf(override), override]));
  const changed = await overridden(base, [...all.values()]).catch(reasonFor);
  if (typeof changed === 'string') return `the changed model is invalid: ${changed}`;
  for (const { path, value } of made) {
    const result = changed.model.dynamics?.valueAt(path);
    // It has no place if another effect has removed its component.
    if (result !== undefined && !isSameJson(result, value))
      return `the model gives ${quoted(attributeName(path))} ${overrideText(result)} all the same`;
  }
  const course = await courseWith(changed, situation, context).catch(reasonFor);
  if (typeof course === 'string') return `the changed model has no plan: ${course}`;
  findings.passed = { tried, course };
  return course;
}

/** Undefined if no policy changes anything. */
export async function fire(
  judged: readonly Judged<DynamicPolicy>[],
  situation: Situation,
  context: Context,
): Promise<{ course: Course; firings: readonly Firing[] } | undefined> {
  const due = judged.map((each) => (each.turn === 'due' ? firingOf(each, situation, context) : undefined));
  const last = due.findLastIndex((firings) => firings?.some(({ differences }) => differences.length > 0));
  let claims = judged.slice(0, last + 1).flatMap((each, index) => due[index] ?? holdingOf(each, situation));
  for (;;) {
    const clashes = clashesAmong(claims);
    const contenders = claims.filter((claim) => claim.differences.length > 0 && !clashes.has(claim));
    const { admitted, result, refused } = await admit(contenders, (some) => tryOut(some, situation, context));
    for (const [firing, why] of refused) {
      situation.findings.refusals.set(firing.policy, { tried: JSON.stringify(firing.changes), why });
      refuse(firing, why, context);
    }
    claims = claims.filter((claim) => !refused.has(claim));
    // One that has lost to a policy that is refused gets its turn after all.
    if (refused.size > 0 && clashes.size > 0) continue;
    for (const claim of claims) {
      const clash = clashes.get(claim);
      if (!clash || claim.differences.length === 0) continue;
      const { policy, seen, differences: changes } = claim;
      const cause = `${quoted(clash.winner)} writes ${quoted(attributeName(clash.path))} too, and comes first in the model`;
      conclude(context, policy, {
        outcome: 'conflict',
        message: `${quoted(policy)} changes nothing: ${cause}`,
        seen,
        changes,
      });
    }
    return result && { course: result, firings: admitted };
  }
}
