import * as Args from '@oclif/core/args';
import { error, Failure } from '../diagnostics/index.js';
import { fleetFlags, modelArgument, runFlags, solverFlags, timeLimitOf } from './shared/flags.js';
import { screenFor, showingProgress } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

/** The flags that shape a plan, each as it is usually written. */
const PLANNING_FLAGS = {
  drain: '--drain',
  'time-limit': '--time-limit',
  define: '-D',
  include: '-I',
  set: '--set',
  'max-steps': '--max-steps',
};

function refusePlanningFlags(flags: Readonly<Record<string, unknown>>): void {
  const problems = Object.entries(PLANNING_FLAGS)
    .filter(([name]) => flags[name] !== undefined)
    .map(([, flag]) =>
      error(`\`${flag}\` cannot change a saved plan, which is applied as it is`, {
        hint: 'leave it out, or give it to `sf plan --out` and apply the new plan',
      }),
    );
  if (problems.length > 0) throw new Failure(problems);
}

export class Apply extends SfCommand {
  static override summary = 'Plan, ask, and carry the plan out';
  static override description =
    'A failed step holds back only the steps that wait for it. Run it again to go on. A plan from `sf plan --out` is ' +
    'applied as it is, without a question, unless something that its steps rely on has changed.';
  static override examples = [
    { description: 'Make the model in this folder true', command: 'sf apply' },
    { description: 'Empty a host, without a question', command: 'sf apply --drain h1 -y' },
  ];
  static override args = {
    model: Args.string({ description: `${modelArgument.model.description ?? ''}; or a saved plan`, ignoreStdin: true }),
  };
  static override flags = { ...runFlags, ...solverFlags, ...fleetFlags };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Apply);
    const [{ isMeantAsPlan }, { changeFleet }, screen] = await Promise.all([
      import('../workspace/saved-plan/recognise.js'),
      import('./shared/change-fleet.js'),
      screenFor(flags),
    ]);
    let complete: boolean;
    if (args.model !== undefined && isMeantAsPlan(args.model)) {
      const { openSavedPlan } = await import('../workspace/saved-plan/open.js');
      const { id, model, state, assumeEmpty, propose } = await openSavedPlan(args.model, flags.state);
      refusePlanningFlags(flags);
      complete = await changeFleet({
        command: 'apply',
        model,
        screen,
        flags: { ...flags, state, 'assume-empty': [...assumeEmpty, ...(flags['assume-empty'] ?? [])] },
        propose: async (snapshot, fleet) => propose(snapshot, await fleet.history()),
        savedPlan: id,
      });
    } else {
      const [{ modelFor }, { onCurrentModel }, { proposePlan }] = await Promise.all([
        import('./shared/model.js'),
        import('./shared/live.js'),
        import('../workspace/planning.js'),
      ]);
      const timeLimitSeconds = timeLimitOf(flags);
      complete = await onCurrentModel(await modelFor(args.model, flags), flags, (model) =>
        changeFleet({
          command: 'apply',
          model,
          screen,
          flags,
          propose: (snapshot) =>
            showingProgress(screen, flags, (onProgress) =>
              proposePlan(model, snapshot, { timeLimitSeconds, onProgress }),
            ),
        }),
      );
    }
    if (!complete) process.exitCode = 1;
  }
}
