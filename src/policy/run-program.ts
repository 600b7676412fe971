// Runs the program of a metric or a fence.
import {
  MOST_STDOUT_MIB,
  runProgram as runInGroup,
  type Outcome,
  type Supervision,
} from '../../providers/exec/run-program.js';
import { messageOf, quoted } from '../diagnostics/index.js';
import { formatDuration, type Program } from '../fleet/index.js';
import type { Secrets } from '../provider/index.js';
import { Deadline } from './deadline.js';
import { excerptOf } from './excerpt.js';

export interface RunContext {
  readonly secrets: Secrets;
  /** What a program inherits: `Connections.environment`, which holds no secret. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly signal: AbortSignal;
}

/**
 * Never rejects. At its time limit or the signal, the program's whole process group is ended, and only then does this
 * resolve. `failure` is one short line without secrets; `stdout` is as it was printed, so it must not be shown.
 */
export async function runProgram(
  program: Program,
  context: RunContext & Pick<Supervision, 'runsAs'> & { readonly variables?: Readonly<Record<string, string>> },
): Promise<{ stdout: string } | { failure: string }> {
  const { directory, timeoutMs } = program;
  const [file = '', ...args] = program.command;
  const secrets = context.secrets.anew();
  const shown = (text: string): string => excerptOf(text, (whole) => secrets.mask(whole));
  if (context.signal.aborted) return { failure: `${quoted(shown(file))} was not started, since sf is stopping` };
  const deadline = new Deadline(timeoutMs, context.signal);
  try {
    const own = secrets.reveal(program.env) as Record<string, string>;
    const environment = { ...context.environment, PWD: directory, ...own, ...context.variables };
    const outcome = await runInGroup({ file, args, directory, environment }, '', {
      ...context,
      signal: deadline.signal,
    });
    if (outcome.code === 0 && !outcome.stopped) return { stdout: outcome.stdout };
    const said = shown(outcome.stderr) || (outcome.stopped ? '' : shown(outcome.stdout));
    const end = endOf(outcome, deadline.hasPassed ? timeoutMs : undefined);
    return { failure: `${quoted(shown(file))} ${end}${said && `: ${said}`}` };
  } catch (thrown) {
    return { failure: shown(messageOf(thrown)) };
  } finally {
    deadline.clear();
  }
}

function endOf({ code, signal, stopped }: Outcome, passedLimitMs: number | undefined): string {
  if (stopped === 'flooded') return `printed more than ${MOST_STDOUT_MIB} MiB, and was ended`;
  if (!stopped) return code === null ? `was ended by ${signal}` : `exited with ${code}`;
  return passedLimitMs === undefined
    ? 'was ended, since sf is stopping'
    : `did not finish within ${formatDuration(passedLimitMs)}`;
}
