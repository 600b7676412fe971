import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { displayPath, Failure, hasErrors, readSource } from '../diagnostics/index.js';
import type * as Language from '../language/index.js';
import { showProblems } from '../ui/problems.js';
import { commonFlags, languageOptions } from './shared/flags.js';
import { SfCommand } from './shared/sf-command.js';
import { liveSurroundings } from './shared/surroundings.js';

export class Eval extends SfCommand {
  static override summary = 'Print a SmartFrog description, resolved';
  static override description =
    'Prints sfConfig with every prototype, placement, link and constraint worked out. Nothing is run.';
  static override examples = [
    { description: 'See what a model comes to', command: 'sf eval fleet.sf' },
    {
      description: 'Print it as JSON, with a value for PROPERTY links',
      command: 'sf eval fleet.sf --json -D stage=test',
    },
  ];
  static override args = { file: Args.string({ description: 'a .sf file', required: true, ignoreStdin: true }) };
  static override flags = {
    ...commonFlags,
    all: Flags.boolean({ description: 'print every solution of the constraints; with --json, as an array' }),
  };

  /** Any JSON on stdout could be mistaken for the description. */
  protected override readonly failsInJson = false;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Eval);
    if (/\.(ya?ml|json)$/i.test(args.file))
      throw Failure.of(`${displayPath(args.file)} is not a SmartFrog description`, {
        hint: 'check it with `sf validate`',
      });
    const [language, { includeDocument }, { withAnswers }] = await Promise.all([
      import('../language/index.js'),
      import('../model/smartfrog/include-document.js'),
      import('./shared/answers.js'),
    ]);
    const file = readSource(args.file);
    const options = { ...languageOptions(flags), surroundings: liveSurroundings(), includeData: includeDocument };
    if (flags.all) {
      const print = flags.json ? (config: Language.Component) => jsonItem(language, config) : language.printText;
      const { solutions, problems } = await withAnswers(options, (given) =>
        language.printSolutions(file, given, print),
      );
      if (hasErrors(problems)) throw new Failure(problems);
      showProblems(process, problems);
      writeSolutions(solutions, flags.json);
      return;
    }
    const { config, problems } = await withAnswers(options, (given) => language.resolveDescription(file, given));
    if (!config || hasErrors(problems)) throw new Failure(problems);
    showProblems(process, problems);
    if (flags.json) language.writeJson(config, write);
    else write(`${language.printText(config)}\n`);
  }
}

/** A pipe's queue would keep a piece as all the little strings that it was joined from, at several times the size. */
function write(piece: string): void {
  process.stdout.write(Buffer.from(piece));
}

function jsonItem({ writeJson }: typeof Language, config: Language.Component): string {
  const pieces: string[] = [];
  writeJson(config, (piece) => pieces.push(piece));
  return `  ${pieces.join('').trimEnd().replaceAll('\n', '\n  ')}`;
}

function writeSolutions(solutions: readonly string[], json: boolean): void {
  for (const [index, text] of solutions.entries()) {
    if (json) write(`${index === 0 ? '[' : ','}\n${text}`);
    else write(`${index === 0 ? '' : '\n'}// Solution ${index + 1} of ${solutions.length}\n${text}\n`);
  }
  if (json) write('\n]\n');
}
