// The last part of a round: let the policies change the model, and make the model true.
import { counted, listed, quoted } from '../diagnostics/index.js';
import { attributeName, type Balancer } from '../fleet/index.js';
import type { DynamicPolicy } from '../model/index.js';
import { stateFrom } from '../observe/index.js';
import type { Step } from '../plan/index.js';
import { describeLapse } from '../policy/overrides.js';
import { afterActing } from '../policy/pacing.js';
import { restrain, stepText, type HeldStep } from '../policy/restraint.js';
import type { State } from '../state/index.js';
import { proposeRestarts } from '../workspace/planning.js';
import { act, makeDo } from './acting.js';
import { chooseBalancing } from './balancing.js';
import type { Undated } from './chronicle.js';
import { limitsOn, type Context, type Tally } from './context.js';
import { describeFiring, fire } from './effects.js';
import { conclude, type Judged } from './judging.js';
import { courseOf, type Course, type Situation } from './survey.js';

export interface Turns {
  readonly policies: readonly Judged<DynamicPolicy>[];
  readonly balancers: readonly Judged<Balancer>[];
}

/** What a policy is about to do. `did` and `would` go on from its name. */
interface Deed {
  readonly policy: string;
  readonly did: string;
  readonly would: string;
  readonly details: Pick<Undated, 'seen' | 'changes' | 'steps'>;
}

function reportHeld(held: readonly HeldStep[], { model, plan }: Course, { chronicle, board }: Context): void {
  const about = { topic: 'plan', subject: model.fleet.name } as const;
  const steps = held.map(({ step, why }) => ({ step: stepText(step), why }));
  board.holding(steps);
  const texts = steps.map(({ step, why }) => `${step} (${why})`);
  if (held.length > 0) {
    const message = `holding back ${counted(held.length, 'step')}: ${listed(texts, { most: 3 })}`;
    chronicle.raise({ ...about, outcome: 'held', message, steps: texts }, 'held');
  }
  if (plan.held.length > 0) {
    const message = `${listed(plan.held.map(quoted))} must wait for an unreachable host`;
    chronicle.raise({ ...about, outcome: 'waiting', message }, 'stranded');
  }
  for (const { rule, because } of plan.broken)
    chronicle.warn({ severity: 'warning', message: `the rule ${quoted(rule)} gives way: ${because}` });
}

const knowledgeIn = ({ hosts, vms, unfinished, stale = [] }: State): string =>
  JSON.stringify([hosts, [...vms].sort(([a], [b]) => (a < b ? -1 : 1)), unfinished, stale]);

/** When a host stops answering, the state is all that says what was on it. */
function isRecorded({ findings, model, snapshot, state }: Situation): boolean {
  return (findings.isRecorded ||= knowledgeIn(stateFrom(model.fleet, snapshot, state)) === knowledgeIn(state));
}

function pretend(deeds: readonly Deed[], steps: readonly Step[], { model }: Course, context: Context): void {
  for (const { policy, would, details } of deeds)
    conclude(context, policy, { outcome: 'held', message: `${quoted(policy)} would ${would}`, ...details });
  if (steps.length === 0) return;
  const texts = steps.map(stepText);
  const message = `would take ${counted(steps.length, 'step')}: ${listed(texts, { most: 3 })}`;
  context.chronicle.raise({ topic: 'plan', subject: model.fleet.name, outcome: 'held', message, steps: texts }, 'dry');
}

export async function doWithoutPlan(why: string, situation: Situation, tally: Tally, context: Context): Promise<void> {
  const { model, snapshot } = situation;
  const message = `the model has no plan: ${why}`;
  context.chronicle.raise({ topic: 'plan', subject: model.fleet.name, outcome: 'failed', message }, 'no plan');
  tally.failures.push(message);
  if (context.options.dryRun || (isRecorded(situation) && proposeRestarts(model, snapshot).length === 0)) return;
  await makeDo(situation, tally, context);
}

export async function converge(turns: Turns, situation: Situation, tally: Tally, context: Context): Promise<void> {
  const { options, office, chronicle } = context;
  const fired = await fire(turns.policies, situation, context);
  const course = fired?.course ?? (await courseOf(situation, context));
  if (typeof course === 'string') return doWithoutPlan(course, situation, tally, context);
  for (const problem of course.proposal.problems) chronicle.warn(problem);
  const deeds = (fired?.firings ?? []).map((firing): Deed => {
    const [{ policy, seen, differences: changes }, text] = [firing, describeFiring(firing)];
    return { policy, did: `changed ${text}`, would: `change ${text}`, details: { seen, changes } };
  });

  const { free, held } = restrain(course.plan.steps, course.model.fleet, limitsOn(course.model, context));
  reportHeld([...course.proposal.kept, ...held], course, context);
  const hasOtherWork = fired !== undefined || free.length > 0;
  const balancing = await chooseBalancing(turns.balancers, hasOtherWork, course, situation, context);
  const plan = balancing?.plan ?? course.plan;
  const steps = balancing?.moves ?? free;
  if (balancing) {
    const { policy, seen, summary } = balancing;
    deeds.push({
      policy: policy.name,
      did: `will ${summary}`,
      would: summary,
      details: { seen, steps: steps.map(stepText) },
    });
  }

  const lapsed = [...situation.lapsed, ...(fired?.course.lapsed ?? [])];
  if (options.dryRun) {
    pretend(deeds, steps, course, context);
    return;
  }
  if (deeds.length + steps.length + lapsed.length === 0 && isRecorded(situation)) return;
  const begin = (): void => {
    for (const { policy } of deeds) office.memory.policies.set(policy, afterActing(Date.now()));
  };
  const announce = (): void => {
    tally.hasActed ||= deeds.length + lapsed.length > 0;
    for (const lapse of lapsed)
      chronicle.record({
        topic: 'override',
        subject: attributeName(lapse.override.path),
        outcome: 'dropped',
        message: describeLapse(lapse),
      });
    for (const { policy, did, details } of deeds)
      conclude(context, policy, { outcome: 'applied', message: `${quoted(policy)} ${did}`, ...details });
  };
  await act({ course, plan, steps, begin, announce }, situation, tally, context);
}
