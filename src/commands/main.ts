import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Interfaces } from '@oclif/core';
import { run } from '@oclif/core/run';
import { settings } from '@oclif/core/settings';
import { didYouMean, error, errorCode, messageOf, quoted } from '../diagnostics/index.js';
import { showProblems } from '../ui/problems.js';
import { commands } from './index.js';

const HELP_FLAGS = ['--help', '-h'];

/** `root` is the package's folder. */
export async function main(argv: readonly string[], root: URL): Promise<void> {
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
    if (isCommand(first) && !rest.some((word) => HELP_FLAGS.includes(word))) await runCommand(first, rest, root);
    else if (asked === undefined || asked.startsWith('-') || names.includes(asked))
      await run(first === 'help' ? [...rest, '--help'] : [...argv], fileURLToPath(root));
    else fail(`there is no command called ${quoted(asked.replace(/:.*/s, ':…'))}`, didYouMean(asked, names));
  } catch (thrown) {
    fail(
      first?.startsWith('-') ? `a command must come before ${quoted(first.replace(/=.*/s, ''))}` : messageOf(thrown),
    );
  }
}

function isCommand(word: string | undefined): word is keyof typeof commands {
  return word !== undefined && Object.hasOwn(commands, word);
}

/** Spares oclif its search for plugins and its catalogue of the commands, which only help needs. */
async function runCommand(id: keyof typeof commands, argv: string[], root: URL): Promise<void> {
  const manifest = JSON.parse(readFileSync(new URL('package.json', root), 'utf8')) as Interfaces.PJSON;
  const pjson = { ...manifest, oclif: { ...manifest.oclif, commands: undefined } };
  const options = { root: fileURLToPath(root), pjson, ignoreManifest: true, userPlugins: false };
  await Object.assign(commands[id], { id }).run(argv, options);
}

function fail(message: string, hint = 'see `sf --help`'): void {
  showProblems(process, [error(message, { hint })]);
  process.exitCode = 1;
}
