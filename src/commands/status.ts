import type { Snapshot } from '../fleet/index.js';
import { fleetFlags, modelArgument } from './shared/flags.js';
import { printJson, screenFor } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Status extends SfCommand {
  static override summary = "Show what runs where, each host's load, and drift";
  static override description = 'Changes nothing. With --json it prints a snapshot, which `sf plan --from` reads.';
  static override examples = [
    { description: 'Look at the fleet', command: 'sf status' },
    { description: 'Save a snapshot', command: 'sf status --json > snapshot.json' },
  ];
  static override args = modelArgument;
  static override flags = fleetFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Status);
    const [
      { modelFor },
      { currentModel, liveFleetFor },
      { snapshotToJson },
      { rulesBrokenNow },
      { reportedWarnings },
      screen,
    ] = await Promise.all([
      import('./shared/model.js'),
      import('./shared/live.js'),
      import('../model/index.js'),
      import('../plan/verify/index.js'),
      import('../plan/reported-warnings.js'),
      screenFor(flags),
    ]);
    const model = await currentModel(await modelFor(args.model, flags), flags);
    screen.problems(model.warnings);
    const observe = (): Promise<Snapshot> => liveFleetFor(model, flags).observe({ metrics: true });
    const snapshot = await (flags.json ? observe() : screen.working('observing the hosts', observe));
    screen.problems(reportedWarnings(model.fleet, snapshot));
    if (flags.json) printJson(snapshotToJson(snapshot));
    else
      screen.status({
        fleet: model.fleet,
        snapshot,
        all: flags.full,
        brokenRules: rulesBrokenNow(model.fleet, snapshot),
      });
  }
}
