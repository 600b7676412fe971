import * as Flags from '@oclif/core/flags';
import { fleetFlags, modelArgument, solverFlags, timeLimitOf } from './shared/flags.js';
import { printJson, screenFor, showingProgress } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Plan extends SfCommand {
  static override summary = 'Show the fewest safe steps that make the model true';
  static override description =
    'Observes the hosts and solves. Changes nothing. If no plan exists, names what conflicts.';
  static override examples = [
    { description: 'Plan the model in this folder', command: 'sf plan' },
    { description: 'See what it would take to empty a host', command: 'sf plan --drain h1' },
    { description: 'Save the plan, for `sf apply next.plan`', command: 'sf plan --out next.plan' },
    {
      description: 'Plan against a saved `sf status --json`, touching no host',
      command: 'sf plan --from snapshot.json --json',
    },
  ];
  static override args = modelArgument;
  static override flags = {
    from: Flags.string({ helpValue: 'SNAPSHOT', description: 'take what runs from this file, not from the hosts' }),
    out: Flags.string({ helpValue: 'PLAN', description: 'save the plan in this file, for `sf apply PLAN`' }),
    format: Flags.option({ options: ['text', 'json'] as const, description: 'json is the same as --json' })(),
    'detailed-exitcode': Flags.boolean({ description: 'exit with 2 if the plan has steps' }),
    ...solverFlags,
    ...fleetFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Plan);
    const output = { json: flags.json || flags.format === 'json' };
    const [
      { modelFor },
      { sourceOfPlan },
      { proposePlan },
      { isPlan, outcomeToJson, overridesToJson },
      { refusePlanAs },
      screen,
    ] = await Promise.all([
      import('./shared/model.js'),
      import('./shared/plan-source.js'),
      import('../workspace/planning.js'),
      import('../plan/index.js'),
      import('../workspace/saved-plan/recognise.js'),
      screenFor(output),
    ]);
    // Before `--out` removes a plan, which may be one of these.
    refusePlanAs('model', args.model);
    refusePlanAs('snapshot', flags.from);
    const save =
      flags.out === undefined ? undefined : (await import('../workspace/saved-plan/save.js')).prepareToSave(flags.out);
    const { model, observe } = await sourceOfPlan(await modelFor(args.model, flags), flags);
    screen.problems(model.warnings);
    const { snapshot, outcome, problems } = await showingProgress(screen, output, async (onProgress) =>
      proposePlan(model, await observe(), { timeLimitSeconds: timeLimitOf(flags), onProgress }),
    );

    screen.problems(problems);
    const saved = isPlan(outcome)
      ? await save?.({ model, snapshot, plan: outcome, state: flags.state, assumeEmpty: flags['assume-empty'] })
      : undefined;
    if (output.json) printJson({ ...outcomeToJson(outcome), ...overridesToJson(model.overrides?.inForce), saved });
    else if (isPlan(outcome)) {
      screen.plan({
        fleet: model.fleet,
        snapshot,
        plan: outcome,
        overrides: model.overrides?.inForce,
        allSteps: flags.full,
      });
      if (saved) screen.say(`Saved as ${saved.file}. Give that to \`sf apply\` to run exactly this plan.`);
    }
    if (!isPlan(outcome)) process.exitCode = 1;
    else if (flags['detailed-exitcode'] && outcome.steps.length > 0) process.exitCode = 2;
  }
}
