// `node --expose-gc running.js FOLDER` is a daemon that runs rounds when its parent asks. Its log is its stdout.
import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getEachMessage, sendMessage } from 'execa';
import { Daemon } from '../../dist/src/daemon/daemon.js';
import { openDaemonScreen } from '../../dist/src/ui/daemon/index.js';
import { loaderFor, OPTIONS, timed } from './in-process.js';
import { databaseOf, VMS_A_SERVICE } from './model.js';
import { Platform } from './platform.js';

const [folder] = process.argv.slice(2);
const platform = new Platform(folder);
const load = loaderFor(folder, platform);
const { signal } = new AbortController();
setMaxListeners(0, signal);
const options = {
  ...OPTIONS,
  intervalMs: 30_000,
  dryRun: false,
  prune: false,
  parallel: 8,
  perHost: 4,
  lockTimeoutMs: 0,
  stop: signal,
  abandon: signal,
};

let [status, lines] = [undefined, 0];
const witness = { log: () => lines++, show: (shown) => (status = shown) };
const log = await openDaemonScreen(process, { json: true, live: false });
const model = await load();
const services = model.fleet.hosts.size;
const daemon = new Daemon(model, load, options, [log, witness]);

function check(holds, otherwise) {
  if (!holds) throw new Error(`after round ${status.lastRound?.number}: ${otherwise}`);
}

async function round(outcome) {
  platform.prepare(true);
  const { result, ...times } = await timed(platform, () => daemon.round());
  check(result.outcome === outcome, `it was ${result.outcome}, not ${outcome}. ${result.error ?? ''}`);
  return times;
}

/** Each guard must have seen the load that its round was told of. */
function checkPolicies(state, told) {
  const policies = status.policies.filter(({ type }) => type === 'dynamic');
  check(policies.length === services, `it judged ${policies.length} policies`);
  policies.forEach(({ name, state: actual, seen, detail }, service) => {
    check(actual === state, `${name} is ${actual}, not ${state}. ${detail ?? ''}`);
    check(
      Object.values(seen).some((value) => told[service].includes(value)),
      `${name} saw ${JSON.stringify(seen)}`,
    );
  });
}

const COMMANDS = {
  /** `busy` lists services, or is `all`. */
  setLoad({ busy = [], hasMetrics = true }) {
    const names = busy === 'all' ? undefined : new Set(busy.map(databaseOf));
    platform.isBusy = (vm) => names?.has(vm) ?? vm.startsWith('db');
    platform.hasMetrics = hasMetrics;
  },

  round: ({ outcome }) => round(outcome),

  /** Gives the mean, so that the rounds in which garbage is collected count. */
  async idle({ count, state = 'idle' }) {
    const mean = { cpu: 0, wall: 0, provider: 0 };
    for (let done = 0; done < count; done++) {
      const before = { lines, changes: platform.changes, observations: platform.observations };
      // A round starts by showing the verdicts of the one before it.
      const told = Array.from({ length: services }, (_, service) =>
        [databaseOf(service), `web${service}-0`].map((vm) => platform.loads.get(vm) ?? null),
      );
      const times = await round('idle');
      for (const key in mean) mean[key] += times[key] / count;
      check(lines === before.lines, 'it wrote to the log');
      check(platform.changes === before.changes, 'it changed a VM');
      check(platform.observations === before.observations + services, 'it did not ask each host once');
      check(status.vms.running === services * VMS_A_SERVICE, `${status.vms.running} VMs run`);
      checkPolicies(state, told);
    }
    return mean;
  },

  save() {
    platform.save();
  },

  overrides: () => status.overrides.length,

  async memory() {
    // The second collection takes what the finalizers of the first have let go.
    for (let times = 0; times < 2; times++) {
      globalThis.gc();
      await nextTurn();
    }
    const { heapUsed, external, rss } = process.memoryUsage();
    return { heap: (heapUsed + external) / 2 ** 20, rss: rss / 2 ** 20 };
  },
};

await sendMessage('ready');
for await (const { command, ...details } of getEachMessage())
  await sendMessage((await COMMANDS[command](details)) ?? null);
await daemon.close();
