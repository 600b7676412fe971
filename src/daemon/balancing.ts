import { quoted } from '../diagnostics/index.js';
import type { Balancer } from '../fleet/index.js';
import { isPlan, type Plan, type Step } from '../plan/index.js';
import { withHostUsage } from '../policy/host-usage.js';
import { reasonFor } from '../policy/overrides.js';
import { proposeBalance } from '../workspace/balancing.js';
import { settingAside } from '../workspace/unattended.js';
import { limitsOn, type Context } from './context.js';
import { conclude, type Judged } from './judging.js';
import { planOptions, type Course, type Situation } from './survey.js';

export interface Balancing extends Judged<Balancer> {
  readonly plan: Plan;
  /** Those of the plan's steps that even out the load. */
  readonly moves: readonly Step[];
  readonly summary: string;
}

/** The moves of the first balancer that has any. The next one should judge the load that those leave. */
export async function chooseBalancing(
  judged: readonly Judged<Balancer>[],
  hasOtherWork: boolean,
  { model, proposal }: Course,
  situation: Situation,
  context: Context,
): Promise<Balancing | undefined> {
  const due = judged.filter(({ turn }) => turn === 'due');
  const stayPut = ({ policy: { name }, seen }: Judged<Balancer>, reason: string): void =>
    conclude(context, name, { outcome: 'unchanged', message: `${quoted(name)} moves nothing${reason}`, seen });
  const { movesLeft, movesPerHour } = limitsOn(model, context);
  if (due.length === 0 || hasOtherWork || movesLeft <= 0) {
    const reason = hasOtherWork
      ? ' while other work is due'
      : `: the ${movesPerHour} moves of \`movesPerHour\` are used up`;
    for (const each of due) stayPut(each, reason);
    return undefined;
  }
  const resting = new Set(context.office.memory.moves.map(({ vm }) => vm));
  const options = { ...planOptions(context), mostMoves: movesLeft, resting };
  // The course may be from an earlier round, and have its load.
  const snapshot =
    proposal.kept.length === 0
      ? situation.snapshot
      : settingAside(withHostUsage(situation.snapshot), proposal.kept, model.fleet);
  for (const each of due) {
    const result = await proposeBalance(model, snapshot, each.policy, options).catch((thrown: unknown) => ({
      why: reasonFor(thrown),
    }));
    if ('why' in result) stayPut(each, `: ${result.why}`);
    else if (isPlan(result.proposal.outcome))
      return { ...each, plan: result.verified, moves: result.proposal.outcome.steps, summary: result.summary };
  }
  return undefined;
}
