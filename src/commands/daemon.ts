import * as Flags from '@oclif/core/flags';
import { parseListen, type ListenAddress } from '../daemon/routes/listen.js';
import { fleetFlags, modelArgument, paceFlags, solverFlags, timeout } from './shared/flags.js';
import { SfCommand } from './shared/sf-command.js';

const DEFAULT_INTERVAL_MS = 30_000;

const { include, define, set, state, ...others } = fleetFlags;

export class Daemon extends SfCommand {
  static override summary = 'Keep the fleet true to its model, as metrics change and hosts fail';
  static override description =
    'Each round observes the hosts and metrics, evaluates the policies, and plans and applies as `sf apply` does. ' +
    'It reloads the model when its files change, and deletes or replaces a VM only with --prune.';
  static override examples = [
    { description: 'See what one round would do', command: 'sf daemon --once --dry-run' },
    { description: 'Run one round, as from cron', command: 'sf daemon --once' },
  ];
  static override args = modelArgument;
  static override flags = {
    interval: timeout({
      description: `from the start of one round to the next (default: ${DEFAULT_INTERVAL_MS / 1000} s)`,
    }),
    once: Flags.boolean({ description: 'run one round, and exit with 1 if it failed' }),
    'dry-run': Flags.boolean({ description: 'say what would be done, and change nothing' }),
    prune: Flags.boolean({ description: 'also take the steps that delete or replace a VM' }),
    listen: Flags.custom<ListenAddress>({ parse: (text) => Promise.resolve(parseListen(text)) })({
      helpValue: 'HOST:PORT',
      description: 'serve the status page, probes and metrics; a bare port is on loopback',
    }),
    json: Flags.boolean({ description: 'log JSON lines, and nothing else, on stdout' }),
    ...paceFlags,
    'time-limit': solverFlags['time-limit'],
    include,
    define,
    set,
    'max-steps': others['max-steps'],
    state,
    'lock-timeout': others['lock-timeout'],
    'observe-timeout': others['observe-timeout'],
  };

  protected override readonly printsJsonLines = true;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Daemon);
    const { runDaemon } = await import('./shared/run-daemon.js');
    if (!(await runDaemon(args.model, { ...flags, interval: flags.interval ?? DEFAULT_INTERVAL_MS })))
      process.exitCode = 1;
  }
}
