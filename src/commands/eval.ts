import { Args } from '@oclif/core';
import { displayPath, Failure, hasErrors, readSource } from '../diagnostics/index.js';
import { plainScreen } from '../ui/index.js';
import { commonFlags, languageOptions } from './shared/flags.js';
import { SfCommand } from './shared/sf-command.js';
import { liveSurroundings } from './shared/surroundings.js';

export class Eval extends SfCommand {
  static override summary = 'Print a SmartFrog description, resolved';
  static override description = 'Prints sfConfig with every prototype, placement and link worked out. Nothing is run.';
  static override examples = [
    { description: 'See what a model comes to', command: 'sf eval fleet.sf' },
    {
      description: 'Print it as JSON, with a value for PROPERTY links',
      command: 'sf eval fleet.sf --json -D stage=test',
    },
  ];
  static override args = { file: Args.string({ description: 'a .sf file', required: true, ignoreStdin: true }) };
  static override flags = commonFlags;

  /** Any JSON on stdout could be mistaken for the description. */
  protected override readonly failsInJson = false;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Eval);
    if (/\.(ya?ml|json)$/i.test(args.file))
      throw Failure.of(`${displayPath(args.file)} is not a SmartFrog description`, {
        hint: 'check it with `sf validate`',
      });
    const { evaluateDescription } = await import('../model/smartfrog/index.js');
    const { printJson, printText } = await import('../language/index.js');
    const options = { ...languageOptions(flags), surroundings: liveSurroundings() };
    const { config, problems } = evaluateDescription(readSource(args.file), options);
    if (!config || hasErrors(problems)) throw new Failure(problems);
    plainScreen(process).problems(problems);
    process.stdout.write(`${(flags.json ? printJson : printText)(config).trimEnd()}\n`);
  }
}
