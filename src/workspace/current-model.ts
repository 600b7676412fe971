// The model that the daemon would plan for now, so that `sf plan` agrees with it. No policy runs.
import { warning } from '../diagnostics/index.js';
import type { Reading, Snapshot } from '../fleet/index.js';
import type { LoadedModel, Model } from '../model/index.js';
import { suspendedRules, withoutRules, type Suspension } from '../policy/conditions.js';
import { describeLapse, overriddenWherePossible } from '../policy/overrides.js';
import { LiveFleet, type LiveOptions } from './live-fleet.js';
import { stateStoreOf } from './state-store.js';

function under(model: Model, { rules, warnings }: Suspension): Model {
  return { ...withoutRules(model, rules), warnings: [...model.warnings, ...warnings] };
}

export async function asItStands(base: LoadedModel, options: LiveOptions): Promise<Model> {
  const { overrides: stored = [] } = await stateStoreOf(base, options.state).read();
  const { model, inForce, lapsed } = await overriddenWherePossible(base, stored);
  const warnings = [...model.warnings, ...lapsed.map((lapse) => warning(describeLapse(lapse)))];
  const changed = { ...model, warnings, overrides: { stored, inForce } };
  return model.dynamics?.conditions.length ? underConditions(changed, new LiveFleet(changed, options)) : changed;
}

/** Fetches only what a `when` asks for, which may in turn depend on what has been fetched. */
async function underConditions(model: Model, live: LiveFleet): Promise<Model> {
  const readings = new Map<string, Reading>();
  let snapshot: Snapshot | undefined;
  for (;;) {
    const asked = { metrics: new Set<string>(), hosts: false };
    const suspension = suspendedRules(model, {
      reading: (name) => readings.get(name) ?? (asked.metrics.add(name), { unknown: 'it has not been read' }),
      snapshot: () => ((asked.hosts = snapshot === undefined), snapshot),
    });
    if (asked.metrics.size === 0 && !asked.hosts) return under(model, suspension);
    const [fetched, seen] = await Promise.all([
      live.readMetrics(asked.metrics),
      asked.hosts ? live.observe({ metrics: true }) : snapshot,
    ]);
    for (const name of asked.metrics) readings.set(name, fetched.get(name) ?? { unknown: 'it has an error' });
    snapshot = seen;
  }
}

/** For a plan that touches nothing but a snapshot. */
export function asOfSnapshot(model: Model, snapshot: Snapshot): Model {
  const reading = (): Reading => ({ unknown: 'no metric is read for a plan from a snapshot' });
  return under(model, suspendedRules(model, { reading, snapshot: () => snapshot }));
}
