import { quoted } from '../diagnostics/index.js';
import type { Balancer } from '../fleet/index.js';
import { isPlan, type Plan, type Step } from '../plan/index.js';
import { withHostUsage } from '../policy/host-usage.js';
import { reasonFor } from '../policy/overrides.js';
import { proposeBalance } from '../workspace/balancing.js';
import { settingAside } from '../workspace/unattended.js';
import type { Context } from './context.js';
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
  { model, proposal }: Course,
  situation: Situation,
  context: Context,
): Promise<Balancing | undefined> {
  const { moves } = context.office.memory;
  const { movesPerHour } = model.automation;
  for (const each of judged.filter(({ turn }) => turn === 'due')) {
    const { policy, seen } = each;
    const options = {
      ...planOptions(context),
      mostMoves: movesPerHour - moves.length,
      resting: new Set(moves.map(({ vm }) => vm)),
    };
    // The course may be from an earlier round, and have its load.
    const snapshot =
      proposal.kept.length === 0
        ? situation.snapshot
        : settingAside(withHostUsage(situation.snapshot), proposal.kept, model.fleet);
    const result =
      options.mostMoves > 0
        ? await proposeBalance(model, snapshot, policy, options).catch((thrown: unknown) => ({
            why: reasonFor(thrown),
          }))
        : { why: `the ${movesPerHour} moves of \`movesPerHour\` are used up` };
    if ('why' in result)
      conclude(context, policy.name, {
        outcome: 'unchanged',
        message: `${quoted(policy.name)} moves nothing: ${result.why}`,
        seen,
      });
    else if (isPlan(result.proposal.outcome))
      return { ...each, plan: result.verified, moves: result.proposal.outcome.steps, summary: result.summary };
  }
  return undefined;
}
