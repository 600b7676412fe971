import { randomBytes } from 'node:crypto';
import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Options, Result } from 'execa';
import type { ProviderContext } from '../../../src/provider/api.js';
import { attempting, failure } from '../errors.js';
import { tailOf } from '../log.js';
import { digestOf } from '../program.js';
import type { Run } from '../record.js';
import type { OWN_VARIABLES, Program } from '../settings.js';
import { findLeader, type Identity } from './identify.js';
import { stop } from './stop.js';
import { processTable } from './table.js';

export interface StartOptions extends Pick<ProviderContext, 'directory' | 'environment'> {
  readonly log: string;
  readonly variables: Record<Exclude<(typeof OWN_VARIABLES)[number], 'SF_RUN_ID'>, string>;
  readonly onSpawn: (leader: Identity) => Promise<void>;
}

/** A program that ends sooner than this has failed to start. */
const GRACE_MS = 500;
/** On a loaded machine it may not have got far by then, so one that is still busy is watched for longer. */
const BUSY_GRACE_MS = 2000;
const POLL_MS = 100;

export async function newRun(program: Program, stopTimeout: number): Promise<Run> {
  const id = randomBytes(16).toString('hex');
  return { id, digest: digestOf(program, id), boot: await processTable().bootId(), stopTimeout };
}

async function outlastsGrace(run: Run, log: string): Promise<boolean> {
  for (let waited = POLL_MS; ; waited += POLL_MS) {
    await sleep(POLL_MS);
    const leader = await findLeader(run, log);
    if (!leader) return false;
    if (waited >= (leader.busy ? BUSY_GRACE_MS : GRACE_MS)) return true;
  }
}

/** execa's own message is of no use here: it repeats the arguments, which may be secrets. */
function earlyEnd(
  file: string,
  result: Pick<Result, 'exitCode' | 'signal' | 'cause'>,
  log: string,
  tail: string[],
): Error {
  const { exitCode, signal, cause } = result;
  if (exitCode === undefined && signal === undefined) return failure(`start \`${file}\``, cause);
  const how = signal === undefined ? `exited at once with code ${exitCode ?? 0}` : `was ended at once by ${signal}`;
  const advice = exitCode === 0 ? ", but a VM's command must stay in the foreground" : '';
  const output = tail.length === 0 ? '; it printed nothing' : [`\n${log} ends:`, ...tail].join('\n  ');
  return new Error(`\`${file}\` ${how}${advice}${output}`);
}

/** The run must be on disk already, so that its id finds the process even if sf dies before `onSpawn`. */
export async function start(program: Program, run: Run, options: StartOptions): Promise<void> {
  const { directory, environment, log, variables, onSpawn } = options;
  const { execa } = await import('execa');
  const cwd = resolve(directory, program.cwd);
  const output = await attempting(`open ${log}`, () => open(log, 'a', 0o600));
  try {
    const earlierOutput = (await output.stat()).size;
    const child = execa(program.file, program.args, {
      cwd,
      env: { ...environment, PWD: cwd, ...program.env, ...variables, SF_RUN_ID: run.id },
      // sf's own environment holds the secrets of every VM.
      extendEnv: false,
      // execa passes on any descriptor, though its types list only the first few.
      stdio: ['ignore', output.fd, output.fd] as Options['stdio'],
      detached: true,
      cleanup: false,
      reject: false,
    });
    const spawned =
      child.pid === undefined
        ? undefined
        : await processTable()
            .find(child.pid)
            .finally(() => child.unref());
    const leader = spawned && { pid: spawned.pid, start: spawned.start };
    if (leader) {
      await onSpawn(leader);
      if (await outlastsGrace({ ...run, leader }, log)) return;
    }
    if (child.pid !== undefined) child.ref();
    const result = await child;
    await stop({ ...run, leader }, log, { timeout: run.stopTimeout });
    throw earlyEnd(program.file, result, log, await tailOf(log, earlierOutput));
  } finally {
    await output.close();
  }
}
