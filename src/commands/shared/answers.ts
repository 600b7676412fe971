import { Failure, quoted } from '../../diagnostics/index.js';
import { NeedsAnswers } from '../../language/constraints/form.js';
import type { LanguageOptions } from '../../language/index.js';
import { loadInk } from '../../ui/load-ink.js';
import { isTerminal, takesAnimation, type Terminal } from '../../ui/terminal.js';
import { Replay } from './replay.js';

/** Evaluates, and does so again after each form in which the user has given values to user variables. */
export async function withAnswers<Result>(
  options: LanguageOptions,
  evaluate: (options: LanguageOptions) => Result | Promise<Result>,
  { stdin, stderr, env }: Omit<Terminal, 'stdout'> = process,
): Promise<Result> {
  // Stdout may be carrying JSON.
  const terminal = { stdin, stdout: stderr, stderr, env };
  const mayAsk = takesAnimation(terminal) && isTerminal(stdin);
  const replay = new Replay(options);
  let answers: ReadonlyMap<string, string> | undefined;
  try {
    for (;;) {
      try {
        return await evaluate({ ...replay.next(), answers: answers ?? options.answers, mayAsk });
      } catch (thrown) {
        if (!(thrown instanceof NeedsAnswers)) throw thrown;
        const { form } = thrown;
        replay.pause();
        const { fillIn } = await loadInk(() => import('../../ui/form/fill-in.js'));
        if (!(await fillIn(terminal, form)))
          throw Failure.of(`the form for ${quoted(form.title)} was cancelled`, {
            hint: 'fill it in, or give each value with `--set PATH=VALUE`',
          });
        answers = new Map([...(answers ?? options.answers ?? []), ...form.answers()]);
      }
    }
  } finally {
    replay.endLine();
    const flags = [...(answers ?? [])].map(([path, value]) => `--set ${shellWord(`${path}=${value}`)}`);
    if (flags.length > 0) stderr.write(`To give these answers again: ${flags.join(' ')}\n`);
  }
}

function shellWord(text: string): string {
  if (/^\w[\w.,:=/+@%-]*$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", `'\\''`)}'`;
  const inHex = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
  return `$'${text.replace(/[\p{Cc}'\\]/gu, inHex)}'`;
}
