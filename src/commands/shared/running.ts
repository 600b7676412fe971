// What every command that changes VMs needs: the lock, and the signals that stop it.
import { warning } from '../../diagnostics/index.js';
import type { Model } from '../../model/index.js';
import type { Screen } from '../../ui/index.js';
import type { LockedFleet, RunOptions } from '../../workspace/locked-fleet.js';
import { liveFleetFor, type LiveFlags } from './live.js';
import { stopOnSignals } from './signals.js';

export interface RunFlags extends LiveFlags {
  readonly json: boolean;
  readonly 'lock-timeout': number | undefined;
  readonly parallel: number;
  readonly 'per-host': number;
}

export interface Session {
  readonly command: RunOptions['command'];
  readonly model: Model;
  readonly screen: Screen;
  readonly flags: RunFlags;
}

/** `work` begins once all that a dead run has left at work has come to rest. */
export function underLock<Result>(
  { command, model, screen, flags }: Session,
  work: (fleet: LockedFleet) => Promise<Result>,
): Promise<Result> {
  const lock = {
    command: `sf ${command}`,
    timeoutMs: flags['lock-timeout'] ?? 0,
    onWait: (holder: string) => screen.problems([warning(`waiting for the lock, which is held by ${holder}`)]),
  };
  return liveFleetFor(model, flags).locked(lock, async (fleet) => {
    await fleet.settle(command, (problem) => screen.problems([problem]));
    return work(fleet);
  });
}

export async function withControls<Result>(
  { command, screen, flags }: Session,
  run: (options: RunOptions) => Promise<Result>,
): Promise<Result> {
  const hint = `run \`sf ${command}\` again to finish them`;
  const { stop, abandon, release } = stopOnSignals({
    abandoning: () => screen.problems([warning('stopped at once, so some steps may be half done', { hint })]),
  });
  try {
    return await run({
      command,
      parallel: flags.parallel,
      perHost: flags['per-host'],
      stop,
      abandon,
      tell: () => undefined,
      warn: (problem) => screen.problems([problem]),
    });
  } finally {
    release();
  }
}
