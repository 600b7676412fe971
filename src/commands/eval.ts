import { Args } from '@oclif/core';
import { displayPath, Failure, hasErrors, readSource } from '../diagnostics/index.js';
import { showProblems } from '../ui/problems.js';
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
    const [{ printText, resolveDescription, writeJson }, { includeDocument }] = await Promise.all([
      import('../language/index.js'),
      import('../model/smartfrog/include-document.js'),
    ]);
    const options = { ...languageOptions(flags), surroundings: liveSurroundings(), includeData: includeDocument };
    const { config, problems } = resolveDescription(readSource(args.file), options);
    if (!config || hasErrors(problems)) throw new Failure(problems);
    showProblems(process, problems);
    // A pipe's queue would keep a piece as all the little strings that it was joined from, at several times the size.
    if (flags.json) writeJson(config, (piece) => process.stdout.write(Buffer.from(piece)));
    else process.stdout.write(`${printText(config)}\n`);
  }
}
