// Whether the hosts show what a step set out to do.
import { quoted } from '../diagnostics/index.js';
import { formatSize, sameSize, type Size } from '../fleet/index.js';
import type { Step } from '../plan/index.js';
import { pause, type Patience } from '../provider/index.js';
import type { Lookout, Sight } from './lookout.js';
import { appliesSettings } from './task.js';

const FIRST_POLL_MS = 50;
const SLOWEST_POLL_MS = 2000;

/** How long to look for the effect of a call that may never have begun. */
export const graceOf = ({ effectMs }: Patience): number => Math.min(5000, effectMs);

export interface Intent {
  readonly action: Step['action'];
  readonly vm: string;
  /** Where the VM is to be; for a delete, where it is not. */
  readonly host: string;
  readonly from?: string | undefined;
  readonly size?: Size | undefined;
  readonly mark?: string | undefined;
  readonly mustRun: boolean;
  /** It must no longer be reported as unfinished. */
  readonly mustFinish: boolean;
}

/** The VM on the intent's `host`, and on its `from` if it has one. */
export interface Sights {
  readonly there: Sight;
  readonly behind: Sight | undefined;
}

export async function sightsOf(
  { vm, host, from }: Pick<Intent, 'vm' | 'host' | 'from'>,
  look: (host: string, vm: string) => Promise<Sight>,
): Promise<Sights> {
  const [there, behind] = await Promise.all([look(host, vm), from === undefined ? undefined : look(from, vm)]);
  return { there, behind };
}

/** What is still missing of the effect, as a clause. Undefined once all of it shows. */
export function lacking(intent: Intent, { there, behind }: Sights): string | undefined {
  const { action, size, mark } = intent;
  const [host, from] = [quoted(intent.host), quoted(intent.from ?? '')];
  if (there.is === 'unknown') return `${host} is unreachable: ${there.why}`;
  if (behind?.is === 'unknown') return `${from} is unreachable: ${behind.why}`;
  if (action === 'delete') return there.is === 'absent' ? undefined : `it is still on ${host}`;
  if (there.is === 'absent') return `it is not on ${host}`;
  if (there.is === 'foreign') return `it does not have this fleet's mark on ${host}`;
  if (behind?.is === 'ours') return `it is still on ${from} too`;

  const sets = { size: action === 'create' || action === 'resize', mark: appliesSettings(action) };
  // Further resources that a provider does not report cannot be checked.
  if (
    sets.size &&
    size &&
    !sameSize(there.report.resources ? there.vm.size : { ...there.vm.size, resources: size.resources }, size)
  )
    return `it has ${formatSize(there.vm.size)}, and not ${formatSize(size)}`;
  if (sets.mark && mark !== undefined && there.report.mark !== mark)
    return 'it does not have the mark that it was given';
  if (intent.mustFinish && there.vm.unfinished !== undefined) return `it is unfinished: ${there.vm.unfinished}`;
  return intent.mustRun && !there.vm.running ? 'it is not running' : undefined;
}

/** Tries at once, and then ever less often, until `isFinal` or the time is up. Gives the last result. */
export async function poll<Result>(
  limitMs: number,
  attempt: () => Promise<Result>,
  isFinal: (result: Result) => boolean,
): Promise<Result> {
  const deadline = performance.now() + limitMs;
  for (let delay = FIRST_POLL_MS; ; delay = Math.min(SLOWEST_POLL_MS, delay * 1.5)) {
    const left = deadline - performance.now();
    const result = await attempt();
    if (isFinal(result) || left <= 0) return result;
    await pause(Math.max(0, Math.min(delay, deadline - performance.now())));
  }
}

export interface Watched extends Sights {
  readonly lack: string | undefined;
}

export function watchFor(
  intent: Intent,
  lookout: Lookout,
  limitMs: number,
  onWait: (lack: string) => void = () => undefined,
): Promise<Watched> {
  const look = async (): Promise<Watched> => {
    const sights = await sightsOf(intent, (host, vm) => lookout.now(host, vm));
    const lack = lacking(intent, sights);
    if (lack !== undefined) onWait(lack);
    return { ...sights, lack };
  };
  return poll(limitMs, look, ({ lack }) => lack === undefined);
}
