import { Command } from '@oclif/core/command';
import { didYouMean, error, Failure, messageOf, problemToJson, quoted, type Problem } from '../../diagnostics/index.js';
import { showProblems } from '../../ui/problems.js';
import { printJson } from './output.js';

const isUsageError = (thrown: unknown): thrown is Error => thrown instanceof Error && 'oclif' in thrown;

/** Every failure ends the same way: problems on stderr, no stack trace, and exit code 1. */
export abstract class SfCommand extends Command {
  /** Whether `--json` prints the problems of a failed run, so that stdout always has a document. */
  protected readonly failsInJson: boolean = true;

  /** Its `--json` is a log, with one document on each line. */
  protected readonly printsJsonLines: boolean = false;

  /** Taken for a model's name or a stray argument, a database's URL would be shown with its password. */
  protected override async init(): Promise<void> {
    await super.init();
    if (this.argv.some((word, at) => /^postgres(ql)?:\//i.test(word) && this.argv[at - 1] !== '--state'))
      throw Failure.of('a `postgres://` URL must follow `--state`', { hint: 'or put it in `SF_STATE`' });
  }

  protected override catch(thrown: unknown): Promise<void> {
    const problems = this.#problemsOf(thrown);
    showProblems(process, problems);
    if (this.failsInJson && /(^| )(--json|--format[ =]json)( |$)/.test(this.argv.join(' ')))
      printJson({ version: 1, status: 'error', problems: problems.map(problemToJson) }, this.printsJsonLines);
    process.exitCode = 1;
    return Promise.resolve();
  }

  #problemsOf(thrown: unknown): readonly Problem[] {
    if (thrown instanceof Failure) return thrown.problems;
    const help = `see \`sf ${this.id ?? ''} --help\``;
    if (isUsageError(thrown) && 'flags' in thrown && Array.isArray(thrown.flags)) {
      const known = Object.keys(this.ctor.flags).map((flag) => `--${flag}`);
      const typed = thrown.flags.map((flag) => String(flag).split('=')[0] ?? '');
      return typed.map((flag) => error(`unknown flag ${quoted(flag)}`, { hint: didYouMean(flag, known) ?? help }));
    }
    if (isUsageError(thrown) && thrown.message.startsWith('Missing ') && 'args' in thrown) {
      const required = Object.entries(this.ctor.args).filter(([, argument]) => argument.required);
      return required.map(([name, { description = '' }]) =>
        error(`${name.toUpperCase()} is missing: ${description}`, { hint: help }),
      );
    }
    if (isUsageError(thrown) || (thrown instanceof Error && thrown.message.startsWith('Parsing --'))) {
      const text = thrown.message
        .replace(/\s*See more help with --help\s*$/, '')
        .replace(/^Parsing (--\S+)\s+/, '$1: ');
      return [
        error(
          text.replace(/\s+/g, ' ').replace(/^[A-Z]/, (first) => first.toLowerCase()),
          { hint: help },
        ),
      ];
    }
    const notes = process.env.SF_DEBUG && thrown instanceof Error ? [{ message: thrown.stack ?? '' }] : [];
    const hint = 'this is a fault in sf; please report it, with the output of a run with SF_DEBUG=1';
    return [error(`unexpected failure: ${messageOf(thrown)}`, { notes, hint })];
  }
}
