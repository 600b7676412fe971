import { run, settings } from '@oclif/core';
import { didYouMean, error, errorCode, messageOf, quoted } from '../diagnostics/index.js';
import { showProblems } from '../ui/problems.js';
import { commands } from './index.js';

/** `root` is the URL of a file in the package. */
export async function main(argv: readonly string[], root: string): Promise<void> {
  // A reader that has gone, as in `sf apply | head`, must not end a run half-way.
  let broken = false;
  for (const stream of [process.stdout, process.stderr])
    // oclif's own listener would throw.
    stream.removeAllListeners('error').on('error', (thrown) => {
      if (broken || errorCode(thrown) === 'EPIPE') return;
      broken = true;
      fail(`cannot write the output: ${messageOf(thrown)}`, 'make room for it, or send it elsewhere');
    });
  settings.enableAutoTranspile = false;

  const [first, ...rest] = argv;
  const asked = first === 'help' ? rest[0] : first;
  const names = Object.keys(commands);
  try {
    if (asked === undefined || asked.startsWith('-') || names.includes(asked))
      await run(first === 'help' ? [...rest, '--help'] : [...argv], root);
    else fail(`there is no command called ${quoted(asked)}`, didYouMean(asked, names));
  } catch (thrown) {
    fail(first?.startsWith('-') ? `a command must come before ${quoted(first)}` : messageOf(thrown));
  }
}

function fail(message: string, hint = 'see `sf --help`'): void {
  showProblems(process, [error(message, { hint })]);
  process.exitCode = 1;
}
