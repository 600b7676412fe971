import { setMaxListeners } from 'node:events';
import { Daemon } from '../../daemon/daemon.js';
import type { ListenAddress } from '../../daemon/routes/listen.js';
import { counted, displayPath, Failure, quoted, type KeptFiles } from '../../diagnostics/index.js';
import { formatDuration } from '../../fleet/index.js';
import type { LoadedModel } from '../../model/index.js';
import { openDaemonScreen, type LogEntry, type Watcher } from '../../ui/daemon/index.js';
import { openModel } from '../../workspace/open.js';
import { refusePlanAs } from '../../workspace/saved-plan/recognise.js';
import { languageOptions, timeLimitOf, type LanguageFlags } from './flags.js';
import { liveOptionsOf } from './live.js';
import type { RunFlags } from './running.js';
import { stopOnSignals } from './signals.js';

export interface DaemonFlags extends RunFlags, LanguageFlags {
  readonly interval: number;
  readonly once: boolean;
  readonly 'dry-run': boolean;
  readonly prune: boolean;
  readonly listen: ListenAddress | undefined;
  readonly 'time-limit': number | undefined;
}

const LONGEST_INTERVAL_MS = 24 * 3_600_000;
/** Long enough for the programs that were told to end to be killed. */
const LINGER_MS = 4000;

function greeting({ fleet, path, dynamics, automation }: LoadedModel, flags: DaemonFlags): LogEntry {
  const policies = (dynamics?.policies.length ?? 0) + automation.balancers.length;
  const parts = [
    counted(fleet.hosts.size, 'host'),
    counted(fleet.vms.size, 'VM'),
    counted(policies, 'policy', 'policies'),
  ];
  const pace = flags.once ? 'one round' : `a round every ${formatDuration(flags.interval)}`;
  return {
    level: 'info',
    event: 'started',
    message: `${quoted(fleet.name)} has ${parts.join(', ')}; ${pace}${flags['dry-run'] ? ', changing nothing' : ''}`,
    fields: { fleet: fleet.name, model: displayPath(path) },
  };
}

/** False if the one round of `--once` has failed. */
export async function runDaemon(argument: string | undefined, flags: DaemonFlags): Promise<boolean> {
  if (flags.interval > LONGEST_INTERVAL_MS)
    throw Failure.of('`--interval` is above the limit of one day', { hint: 'run `sf daemon --once` from a timer' });
  refusePlanAs('model', argument);
  const watchers: Watcher[] = [];
  const log = (entry: LogEntry): void => watchers.forEach((watcher) => watcher.log(entry));
  const { stop, abandon } = stopOnSignals({
    stopping: (signal) =>
      log({ level: 'info', event: 'stopping', message: `${signal}: stopping once the running steps have ended` }),
    abandoning: () =>
      log({ level: 'warn', event: 'stopped', message: 'stopped at once; the next run finishes what is half done' }),
  });
  // Each host and metric that is being asked listens.
  setMaxListeners(0, stop);
  // What goals write would break up the log.
  const language = {
    ...languageOptions(flags),
    output: (text: string) => log({ level: 'info', event: 'output', message: text.trimEnd() }),
  };
  const model = await openModel(argument, language);
  const load = (files: KeptFiles): Promise<LoadedModel> => openModel(model.path, language, files);
  try {
    const routes = flags.listen && (await (await import('../../daemon/routes/index.js')).serve(flags.listen, log));
    if (routes) watchers.push(routes);
    watchers.push(await openDaemonScreen(process, { json: flags.json, live: !flags.once }));
    const options = {
      ...liveOptionsOf(flags),
      stop,
      abandon,
      intervalMs: flags.interval,
      dryRun: flags['dry-run'],
      prune: flags.prune,
      parallel: flags.parallel,
      perHost: flags['per-host'],
      timeLimitSeconds: timeLimitOf(flags),
      lockTimeoutMs: flags['lock-timeout'] ?? 0,
    };
    const daemon = new Daemon(model, load, options, watchers);
    log(greeting(model, flags));
    if (routes)
      log({ level: 'info', event: 'listening', message: `listening on ${routes.url}`, fields: { url: routes.url } });
    try {
      if (flags.once) return !['failed', 'busy'].includes((await daemon.round())?.outcome ?? '');
      await daemon.keepRunning();
      log({ level: 'info', event: 'stopped', message: 'stopped' });
      return true;
    } finally {
      await daemon.close();
    }
  } finally {
    for (const watcher of watchers) await watcher.close();
    // A wait that was given up, such as one for a dead run's call, must not keep the process.
    if (stop.aborted) setTimeout(() => process.exit(), LINGER_MS).unref();
  }
}
