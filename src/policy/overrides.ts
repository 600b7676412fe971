// A model with the values that policies have given it. Where a person has edited an attribute since, the edit wins.
import { groupBy } from '../collections/index.js';
import { Failure, inOneLine, quoted } from '../diagnostics/index.js';
import { attributeName, overrideText, type Json, type Override } from '../fleet/index.js';
import type { LoadedModel, Model } from '../model/index.js';
import { admit } from './admit.js';

/** One that a policy has just made has no `was` yet. */
export type Proposed = Omit<Override, 'was'> & { readonly was?: Json };

export interface Lapse {
  readonly override: Override;
  readonly why: string;
}

export interface Overridden {
  readonly model: Model;
  readonly inForce: readonly Override[];
  readonly lapsed: readonly Lapse[];
}

export const isSameJson = (one: unknown, other: unknown): boolean =>
  one === other || JSON.stringify(one) === JSON.stringify(other);

export const keyOf = ({ path }: Pick<Override, 'path'>): string => JSON.stringify(path);

/** For one that is known to be in force while others change, which may change what it is compared with. */
export const renewed = ({ path, value, policy, time }: Override): Proposed => ({ path, value, policy, time });

/**
 * Throws a Failure if the changed model is invalid. An override may be for what only another brings about, such as a
 * further member of an Array, so they are taken in layers. Each is compared with the first layer that has a place for it.
 */
export async function overridden(base: LoadedModel, overrides: readonly Proposed[]): Promise<Overridden> {
  if (overrides.length === 0) return { model: base, inForce: [], lapsed: [] };
  const [inForce, lapsed]: [Override[], Lapse[]] = [[], []];
  const places = overrides.map(({ path }) => path);
  const hasPlace = (some: Model, { path }: Proposed): boolean => some.dynamics?.valueAt(path) !== undefined;
  let model = overrides.every((each) => hasPlace(base, each)) ? base : await base.changed({ changes: [], places });
  let waiting = overrides;
  for (let count = -1; inForce.length > count;) {
    count = inForce.length;
    for (const override of waiting) {
      const [was, formula] = [model.dynamics?.valueAt(override.path), model.dynamics?.formulaAt(override.path)];
      if (was === undefined) continue;
      if (override.was !== undefined && !(isSameJson(override.was, was) && override.formula === formula))
        lapsed.push({ override: { ...override, was: override.was }, why: 'the model has been edited there' });
      // What a formula gives may differ under other overrides, so only a plain value can make one needless.
      else if (formula !== undefined || !isSameJson(override.value, was)) inForce.push({ ...override, was, formula });
    }
    const layer = model;
    waiting = waiting.filter((each) => !hasPlace(layer, each));
    if (inForce.length > count) model = await base.changed({ changes: inForce, places });
  }
  const [placed, removed] = [true, false].map((wanted) =>
    inForce.filter((each) => hasPlace(model, each) === wanted),
  ) as [Override[], Override[]];
  for (const override of [...waiting, ...removed])
    lapsed.push({ override: { was: null, ...override }, why: 'the model no longer has a place for it' });
  if (model.fleet.name !== base.fleet.name) throw Failure.of('a policy cannot rename the fleet');
  return { model, inForce: placed.toSorted((a, b) => Date.parse(a.time) - Date.parse(b.time)), lapsed };
}

/** `overridden`, but the effects that an edit has made invalid give way, each policy's together. */
export async function overriddenWherePossible(base: LoadedModel, overrides: readonly Override[]): Promise<Overridden> {
  const acts = [...groupBy(overrides, ({ policy, time }) => `${time} ${policy}`).values()];
  const { result, refused } = await admit(acts, (some) => overridden(base, some.flat()).catch(reasonFor));
  const invalid = [...refused].flatMap(([act, cause]) =>
    act.map((override) => ({ override, why: `the model is invalid with it: ${cause}` })),
  );
  const { model = base, inForce = [], lapsed = [] } = result ?? {};
  return { model, inForce, lapsed: [...lapsed, ...invalid] };
}

export function reasonFor(thrown: unknown): string {
  if (thrown instanceof Failure) return inOneLine(thrown);
  throw thrown;
}

export function describeLapse({ override, why }: Lapse): string {
  const { path, value, policy } = override;
  return `${quoted(policy)} had set ${quoted(attributeName(path))} to ${overrideText(value)}, which has lapsed: ${why}`;
}
