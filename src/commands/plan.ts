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
    {
      description: 'Plan against a saved `sf status --json`, touching no host',
      command: 'sf plan --from snapshot.json --json',
    },
  ];
  static override args = modelArgument;
  static override flags = {
    from: Flags.string({ helpValue: 'SNAPSHOT', description: 'take what runs from this file, not from the hosts' }),
    format: Flags.option({ options: ['text', 'json'] as const, description: 'json is the same as --json' })(),
    'detailed-exitcode': Flags.boolean({ description: 'exit with 2 if the plan has steps' }),
    ...solverFlags,
    ...fleetFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Plan);
    const output = { json: flags.json || flags.format === 'json' };
    const [{ modelFor }, { proposePlan }, { isPlan, outcomeToJson }, screen] = await Promise.all([
      import('./shared/model.js'),
      import('../workspace/planning.js'),
      import('../plan/index.js'),
      screenFor(output),
    ]);
    const model = await modelFor(args.model, flags);
    screen.problems(model.warnings);
    const { snapshot, outcome, problems } = await showingProgress(screen, output, async (onProgress) => {
      const now =
        flags.from === undefined
          ? await (await import('./shared/live.js')).liveFleetFor(model, flags).observe()
          : (await import('../model/index.js')).loadSnapshot(flags.from, model.fleet).snapshot;
      return proposePlan(model, now, {
        timeLimitSeconds: timeLimitOf(flags),
        onProgress,
      });
    });

    screen.problems(problems);
    if (output.json) printJson(outcomeToJson(outcome));
    else if (isPlan(outcome)) screen.plan({ fleet: model.fleet, snapshot, plan: outcome, allSteps: flags.full });
    if (!isPlan(outcome)) process.exitCode = 1;
    else if (flags['detailed-exitcode'] && outcome.steps.length > 0) process.exitCode = 2;
  }
}
