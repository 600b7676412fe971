import { fleetFlags, modelArgument, runFlags, solverFlags, timeLimitOf } from './shared/flags.js';
import { screenFor, showingProgress } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Apply extends SfCommand {
  static override summary = 'Plan, ask, and carry the plan out';
  static override description = 'A failed step holds back only the steps that wait for it. Run it again to go on.';
  static override examples = [
    { description: 'Make the model in this folder true', command: 'sf apply' },
    { description: 'Empty a host, without a question', command: 'sf apply --drain h1 -y' },
  ];
  static override args = modelArgument;
  static override flags = { ...runFlags, ...solverFlags, ...fleetFlags };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Apply);
    const [{ modelFor }, { proposePlan }, { changeFleet }, screen] = await Promise.all([
      import('./shared/model.js'),
      import('../workspace/planning.js'),
      import('./shared/change-fleet.js'),
      screenFor(flags),
    ]);
    const model = await modelFor(args.model, flags);
    const timeLimitSeconds = timeLimitOf(flags);
    const complete = await changeFleet({
      command: 'apply',
      model,
      screen,
      flags,
      propose: (snapshot) =>
        showingProgress(screen, flags, (onProgress) => proposePlan(model, snapshot, { timeLimitSeconds, onProgress })),
    });
    if (!complete) process.exitCode = 1;
  }
}
