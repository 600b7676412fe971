// What a round starts from. All that has not changed since the last round is reused, which makes an idle one cheap.
import { Failure } from '../diagnostics/index.js';
import { allReachable, dimensionsOf, type Fleet, type Reading, type Snapshot } from '../fleet/index.js';
import type { LoadedModel, Model, World } from '../model/index.js';
import { isSameShape } from '../observe/index.js';
import { isPlan, type Plan } from '../plan/index.js';
import { suspendedRules, withoutRules } from '../policy/conditions.js';
import { isSameJson, overriddenWherePossible, reasonFor, type Overridden } from '../policy/overrides.js';
import type { State } from '../state/index.js';
import type { Evacuation } from '../workspace/evacuation.js';
import { LiveFleet } from '../workspace/live-fleet.js';
import type { PlanOptions } from '../workspace/planning.js';
import { planUnattended, type UnattendedPlan } from '../workspace/unattended.js';
import { whyKeep, type Context } from './context.js';

/** A model that has a plan. */
export interface Course extends Overridden {
  readonly proposal: UnattendedPlan;
  readonly plan: Plan;
}

/** What has been worked out for one model and one shape of the fleet, and so stays true while those do. */
export interface Findings {
  /** By why VMs are kept. A text says why there is no plan. */
  readonly courses: Map<string | undefined, Course | string>;
  /** By policy: the changes that were tried, and why they were refused. */
  readonly refusals: Map<string, { readonly tried: string; readonly why: string }>;
  /** The last changes that passed, which a dry run or a held lock meets again. */
  passed?: { readonly tried: string; readonly course: Course };
  /** By the hosts that were lost. */
  readonly evacuations: Map<string, Evacuation>;
  /** The state has all that is worth remembering. */
  isRecorded: boolean;
  /** By `performance.now()`. */
  readonly expires: number;
}

/** A solve may have run out of time, or a secret have been missing, with nothing to show that this is over. */
const FINDINGS_LAST_MS = 10 * 60_000;

export interface Situation extends Overridden {
  readonly base: LoadedModel;
  readonly state: State;
  readonly live: LiveFleet;
  readonly snapshot: Snapshot;
  readonly readings: ReadonlyMap<string, Reading>;
  readonly world: World;
  readonly suspended: readonly string[];
  readonly findings: Findings;
}

function worldOf(snapshot: Snapshot, readings: ReadonlyMap<string, Reading>): World {
  return { snapshot: () => snapshot, reading: (name) => readings.get(name) ?? { unknown: 'it has not been read yet' } };
}

/** Two fleets for which this is the same have the same snapshot. */
function howObserved({ providers, hosts, vms }: Fleet): string {
  const ways = [...hosts.values()].map(({ name, provider, settings, capacity }) => [
    name,
    provider,
    settings,
    [...capacity.keys()],
  ]);
  return JSON.stringify([[...providers], ways, dimensionsOf([...vms.values()].map(({ size }) => size))]);
}

export function planOptions({ options }: Context): PlanOptions {
  return { timeLimitSeconds: options.timeLimitSeconds, onProgress: () => undefined, signal: options.stop };
}

/** Looks at the fleet through one version of the model's files. */
export class Surveyor {
  #changed: { readonly stored: State['overrides']; readonly result: Overridden; readonly live: LiveFleet } | undefined;
  #last: Situation | undefined;
  #round = 0;

  constructor(
    private readonly base: LoadedModel,
    private readonly context: Context,
  ) {}

  /** Metrics are read once in each round. */
  async survey(round: number): Promise<Situation> {
    const { store, options, chronicle, board } = this.context;
    board.doing('observing');
    const state = await store.read();
    if (!this.#changed || !isSameJson(this.#changed.stored ?? [], state.overrides ?? [])) {
      const result = await overriddenWherePossible(this.base, state.overrides ?? []);
      this.#last = undefined;
      this.#changed = { stored: state.overrides, result, live: new LiveFleet(result.model, options, store) };
    }
    // A host may be silent because a secret has been replaced, which only new connections read again.
    if (this.#last && !allReachable(this.#last.snapshot))
      this.#changed = { ...this.#changed, live: new LiveFleet(this.#changed.result.model, options, store) };
    const { result, live } = this.#changed;
    const [snapshot, readings] = await Promise.all([
      live.observe({ metrics: true, signal: options.stop, state }),
      this.#last && round === this.#round
        ? this.#last.readings
        : live.readMetrics(result.model.automation.metrics.keys(), options.stop),
    ]);
    options.stop.throwIfAborted();
    this.#round = round;
    const world = worldOf(snapshot, readings);
    const { rules: suspended, warnings } = suspendedRules(result.model, world);
    for (const problem of [...result.model.warnings, ...warnings]) chronicle.warn(problem);

    const last = this.#last;
    const isSame =
      last &&
      performance.now() < last.findings.expires &&
      isSameJson(last.suspended, suspended) &&
      isSameShape(last.snapshot, snapshot);
    const model = isSame ? last.model : withoutRules(result.model, suspended);
    const findings = isSame
      ? last.findings
      : {
          courses: new Map(),
          refusals: new Map(),
          evacuations: new Map(),
          isRecorded: false,
          expires: performance.now() + FINDINGS_LAST_MS,
        };
    if (last?.state !== state) findings.isRecorded = false;
    const { base } = this;
    return (this.#last = { ...result, model, base, state, live, snapshot, readings, world, suspended, findings });
  }
}

async function chart(
  changed: Overridden,
  seen: Pick<Situation, 'snapshot' | 'state'>,
  keep: string | undefined,
  context: Context,
): Promise<Course | string> {
  context.board.doing('planning');
  const { model, inForce, lapsed } = changed;
  try {
    const proposal = await planUnattended(model, seen, keep, planOptions(context));
    if (!isPlan(proposal.outcome)) throw new Failure(proposal.problems);
    return { model, inForce, lapsed, proposal, plan: proposal.outcome };
  } catch (thrown) {
    return reasonFor(thrown);
  }
}

/** The plan for the model as it is, or why there is none. */
export async function courseOf(situation: Situation, context: Context): Promise<Course | string> {
  const [{ findings }, keep] = [situation, whyKeep(context)];
  const model = { ...situation.model, overrides: { stored: situation.inForce, inForce: situation.inForce } };
  const course = findings.courses.get(keep) ?? (await chart({ ...situation, model }, situation, keep, context));
  findings.courses.set(keep, course);
  return course;
}

/** The same, for the model with other overrides. */
export async function courseWith(
  changed: Overridden,
  situation: Situation,
  context: Context,
): Promise<Course | string> {
  const snapshot = await snapshotFor(changed.model, situation, context);
  const { rules } = suspendedRules(changed.model, worldOf(snapshot, situation.readings));
  return chart(
    { ...changed, model: withoutRules(changed.model, rules) },
    { ...situation, snapshot },
    whyKeep(context),
    context,
  );
}

async function snapshotFor(model: Model, situation: Situation, { options, store }: Context): Promise<Snapshot> {
  if (howObserved(model.fleet) === howObserved(situation.model.fleet)) return situation.snapshot;
  return new LiveFleet(model, options, store).observe({ metrics: true, signal: options.stop });
}
