import { fleetFlags, modelArgument, runFlags } from './shared/flags.js';
import { screenFor } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Destroy extends SfCommand {
  static override summary = "Delete this fleet's VMs";
  static override description =
    'Other VMs on the same hosts are left alone. If any VM is protected, nothing is deleted.';
  static override examples = [
    { description: 'Show what would go, and ask', command: 'sf destroy' },
    { description: 'Do it without a question', command: 'sf destroy -y' },
  ];
  static override args = modelArgument;
  static override flags = { ...runFlags, ...fleetFlags };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Destroy);
    const [{ modelFor }, { onCurrentModel }, { proposeDestruction }, { changeFleet }, screen] = await Promise.all([
      import('./shared/model.js'),
      import('./shared/live.js'),
      import('../workspace/planning.js'),
      import('./shared/change-fleet.js'),
      screenFor(flags),
    ]);
    const complete = await onCurrentModel(await modelFor(args.model, flags), flags, (model) =>
      changeFleet({
        command: 'destroy',
        model,
        screen,
        flags,
        propose: (snapshot) => proposeDestruction(model, snapshot),
      }),
    );
    if (!complete) process.exitCode = 1;
  }
}
