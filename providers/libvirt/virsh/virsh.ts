// Many commands over one connection. virsh tells only how the last one went, so a marker follows each on both streams.
import { randomBytes } from 'node:crypto';
import { FIRST_FILE_DESCRIPTOR, runVirsh, type Launch, type Supervision } from './process.js';

const CALL_LIMIT_MS = 120_000;
const PASSING_FAULTS =
  /cannot acquire state change lock|asynchronous jobs running|kex_exchange_identification|Too many requests/;

/** An object stands for the path of a file with that content. A word that is false or undefined is left out. */
export type Command = readonly (string | { readonly content: string | Uint8Array } | false | undefined)[];

export class VirshError extends Error {
  readonly retryable: boolean;

  /** With `unsure`, the host did not say how the command went. */
  constructor(
    message: string,
    readonly unsure = false,
  ) {
    super(message);
    this.retryable = PASSING_FAULTS.test(message);
  }
}

/** What a command printed, or why it failed. */
export type Reply = string | VirshError;

export function required(reply: Reply | undefined): string {
  if (typeof reply === 'string') return reply;
  throw reply ?? new VirshError('virsh gave no answer');
}

export const optional = (reply: Reply | undefined): string | undefined =>
  typeof reply === 'string' ? reply : undefined;

export const saysThat = (reply: unknown, text: RegExp): boolean =>
  reply instanceof VirshError && text.test(reply.message);

/** For virsh's own parser, which knows no variables and starts no programs. */
const quote = (word: string): string => (/^[\w./=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

const causeIn = (stderr: string): string =>
  [...new Set(stderr.split('\n').map((line) => line.replace(/^error: /, '').trim()))].filter(Boolean).join(': ');

export class Virsh {
  constructor(private readonly launch: Launch) {}

  /** Each command runs even if an earlier one has failed. If the host cannot be reached, all fail. */
  async batch(commands: readonly Command[], supervision: Supervision = { limitMs: CALL_LIMIT_MS }): Promise<Reply[]> {
    if (commands.length === 0) return [];
    const files: (string | Uint8Array)[] = [];
    const wordsOf = (command: Command): string[] =>
      command.flatMap((word) => {
        if (word === false || word === undefined) return [];
        return typeof word === 'string'
          ? quote(word)
          : `/dev/fd/${FIRST_FILE_DESCRIPTOR + files.push(word.content) - 1}`;
      });
    const marker = `@${randomBytes(8).toString('hex')}`;
    // The quotes keep the marker out of the script itself, which virsh prints if it comes from stdin.
    const written = `'@'${marker.slice(1)}`;
    const script = [[], ...commands]
      .flatMap((command) => [wordsOf(command).join(' '), `echo ${written}`, `echo --err ${written}`])
      .filter(Boolean)
      .join(';');
    const { stdout, stderr, timedOut } = await runVirsh(this.launch, script, files, supervision);

    const [outputs, errors] = [stdout.split(marker), stderr.split(`error: ${marker}\n`)];
    const cutOff = timedOut
      ? `the host did not answer within ${supervision.limitMs / 1000}s`
      : causeIn(errors.at(-1) ?? '') || 'virsh ended without an answer';
    return commands.map((_, index): Reply => {
      const [output = '', error = ''] = [outputs[index + 1], errors[index + 1]];
      const hasEnded = Math.min(outputs.length, errors.length) > index + 2;
      if (!hasEnded) return new VirshError(cutOff, errors.length > 1);
      // The last of these lines is no fault, though virsh prints it as one.
      const faults = error.replace(/^error: Reconnected to the hypervisor\n/m, '');
      return /^error: /m.test(faults)
        ? new VirshError(causeIn(faults), /Disconnected from|End of file/.test(faults))
        : output;
    });
  }

  /** Throws if it fails. */
  async run(...command: Command): Promise<string> {
    return required((await this.batch([command]))[0]);
  }
}
