import * as Flags from '@oclif/core/flags';
import { Failure } from '../diagnostics/index.js';
import { fleetFlags, modelArgument, paceFlags, repeatable } from './shared/flags.js';
import { screenFor } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Import extends SfCommand {
  static override summary = 'Adopt running VMs, and print their declarations';
  static override description =
    "Each VM gets this fleet's mark, and nothing else about it changes. Add what is printed to the model.";
  static override examples = [{ description: 'Adopt every running VM that no fleet has', command: 'sf import --all' }];
  static override args = modelArgument;
  static override flags = {
    vm: Flags.string({ helpValue: 'NAME', description: 'adopt this VM', ...repeatable }),
    all: Flags.boolean({ description: 'adopt every running VM that no fleet has' }),
    ...paceFlags,
    ...fleetFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Import);
    if (flags.all ? flags.vm : !flags.vm)
      throw Failure.of('`sf import` needs either `--vm NAME` or `--all`', {
        hint: '`sf status` lists the foreign VMs',
      });
    const [{ modelFor }, { onCurrentModel }, { importVms }, screen] = await Promise.all([
      import('./shared/model.js'),
      import('./shared/live.js'),
      import('./shared/import-vms.js'),
      screenFor({ json: true }),
    ]);
    const written = await modelFor(args.model, flags);
    if (!(await onCurrentModel(written, flags, (model) => importVms(model, screen, flags)))) process.exitCode = 1;
  }
}
