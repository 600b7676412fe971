import { counted, displayPath, problemToJson } from '../diagnostics/index.js';
import { commonFlags, modelArgument } from './shared/flags.js';
import { printJson } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Validate extends SfCommand {
  static override summary = 'Check a model without contacting a host';
  static override description = 'Reports every problem that it can find, each with its file, line and column.';
  static override examples = [
    { description: 'Check the model in this folder', command: 'sf validate' },
    { description: 'List the problems for another program', command: 'sf validate fleet.yaml --json' },
  ];
  static override args = modelArgument;
  static override flags = commonFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Validate);
    const { modelFor } = await import('./shared/model.js');
    const { path, fleet, warnings } = await modelFor(args.model, flags);
    const { plainScreen } = await import('../ui/index.js');
    const screen = plainScreen(process);
    screen.problems(warnings);
    const parts = [counted(fleet.hosts.size, 'host'), counted(fleet.vms.size, 'VM'), counted(fleet.rules.size, 'rule')];
    if (flags.json) printJson({ version: 1, status: 'valid', problems: warnings.map(problemToJson) });
    else screen.say(`${displayPath(path)} is valid: ${parts.join(', ')}.`);
  }
}
