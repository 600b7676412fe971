import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { displayPath } from '../diagnostics/index.js';
import { commonFlags } from './shared/flags.js';
import { printJson } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Init extends SfCommand {
  static override summary = 'Write a starter project';
  static override description = 'Overwrites nothing. Each starter but `libvirt` runs on this machine as it is.';
  static override examples = [
    { description: 'Start in YAML, in a new folder', command: 'sf init my-fleet' },
    { description: 'Start in SmartFrog, here', command: 'sf init --template sf' },
  ];
  static override args = {
    dir: Args.string({ description: 'the folder to write to', default: '.', ignoreStdin: true }),
  };
  static override flags = {
    template: Flags.string({
      helpValue: 'NAME',
      default: 'yaml',
      description: 'the starter: yaml, sf, libvirt, plugin or exec',
    }),
    json: commonFlags.json,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Init);
    const { writeStarter } = await import('../workspace/init.js');
    const files = writeStarter(args.dir, flags.template).map(displayPath);
    if (flags.json) printJson({ version: 1, files });
    else {
      this.log(`Wrote ${files.join(', ')}.`);
      this.log(`Next${args.dir === '.' ? '' : `, in ${args.dir}`}: run \`sf plan\`, then \`sf apply\`.`);
    }
  }
}
