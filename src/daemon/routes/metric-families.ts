// What `/metrics` tells. Each name gets the prefix `sf_`, and one that ends in `_total` is a counter.
import { DECISION_OUTCOMES } from '../../state/leader.js';
import { hasLooked, POLICY_TONES, ROLE_TONES, ROUND_TONES } from '../../ui/daemon/facts.js';
import type { DaemonStatus, HostStatus } from '../../ui/daemon/status.js';
import { ACTIONS } from '../../ui/views/step.js';
import { whyUnready } from './health.js';
import type { Knowledge } from './messages.js';

/** Null and undefined are unknown. */
type Value = number | boolean | null | undefined;
type Sample = readonly [labels: Record<string, string>, value: Value];

interface Family {
  readonly name: string;
  readonly help: string;
  readonly samples: readonly Sample[];
}

const MIB = 2 ** 20;

const many = (name: string, help: string, samples: readonly Sample[]): Family => ({ name, help, samples });
const one = (name: string, help: string, value: Value): Family => many(name, help, [[{}, value]]);
const timestamp = (time: string | undefined): Value => (time === undefined ? undefined : Date.parse(time) / 1000);

/** A count starts at 0, or Prometheus would not see its first increase. */
function counts(label: string, expected: readonly string[], totals: Readonly<Record<string, number>>): Sample[] {
  return [...new Set([...expected, ...Object.keys(totals)])].map((key) => [{ [label]: key }, totals[key] ?? 0]);
}

/** The default metrics of prom-client would describe the heap and the event loop of the routes' own thread. */
function ofProcess(knowledge: Knowledge): Family[] {
  const { user, system } = process.cpuUsage();
  return [
    one('ready', 'Whether /readyz answers 200.', whyUnready(knowledge) === undefined),
    one('heartbeat_age_seconds', "Time since the daemon's main thread was last heard of.", knowledge.silentMs / 1000),
    one('process_cpu_seconds_total', 'User and system CPU time of the process.', (user + system) / 1e6),
    one('process_resident_memory_bytes', 'Resident memory of the process.', process.memoryUsage.rss()),
    one('process_heap_used_bytes', "JavaScript heap in use on the daemon's main thread.", knowledge.heapBytes),
    one('process_start_time_seconds', 'When the process started.', Math.round(performance.timeOrigin / 1000)),
  ];
}

function ofRounds({ role, intervalSeconds, lastRound, model, totals }: DaemonStatus): Family[] {
  const { rounds, decisions, stepsDone, stepsFailed } = totals;
  return [
    many('role', '1 for the role that the daemon has.', counts('role', Object.keys(ROLE_TONES), { [role]: 1 })),
    one('interval_seconds', 'The interval between rounds.', intervalSeconds),
    one('last_round_timestamp_seconds', 'When the last round ended.', timestamp(lastRound?.ended)),
    one('last_round_duration_seconds', 'How long the last round took.', lastRound?.seconds),
    one('model_valid', '0 while an edit is refused and the last good model is in force.', model.error === undefined),
    one('model_loaded_timestamp_seconds', 'When the model in force was loaded.', timestamp(model.loaded)),
    many('rounds_total', 'Rounds, by outcome.', counts('outcome', Object.keys(ROUND_TONES), rounds)),
    many('decisions_total', 'Decisions, by outcome.', counts('outcome', DECISION_OUTCOMES, decisions)),
    many('steps_done_total', 'Steps that were done, by action.', counts('action', ACTIONS, stepsDone)),
    many('steps_failed_total', 'Steps that failed, by action.', counts('action', ACTIONS, stepsFailed)),
  ];
}

function ofFleet({ vms, overrides, held, moves }: DaemonStatus): Family[] {
  return [
    one('vms_declared', 'VMs in the model.', vms.declared),
    one('vms_running', 'VMs that run.', vms.running),
    one('overrides', 'Attributes that policies have changed.', overrides.length),
    one('steps_held', 'Steps that the daemon does not take.', held.length),
    one('move_budget_used', "The daemon's migrations in the last hour.", moves.lastHour),
    one('move_budget', 'The migrations that the daemon may make in an hour.', moves.perHour),
  ];
}

function ofHosts({ hosts }: DaemonStatus): Family[] {
  const each = (name: string, help: string, value: (host: HostStatus) => Value): Family =>
    many(
      `host_${name}`,
      help,
      hosts.map((host) => [{ host: host.name }, value(host)]),
    );
  const amounts = [
    ['capacity', 'that the host has'],
    ['room', 'that VMs may be given'],
    ['allocated', 'that VMs have been given'],
    ['used', 'in use'],
  ] as const;
  return [
    each('up', 'Whether the host answers.', ({ state }) => state !== 'unreachable'),
    each('maintenance', 'Whether the host is in maintenance.', ({ state }) =>
      state === 'unreachable' ? undefined : state === 'maintenance',
    ),
    each('vms', 'VMs on the host.', ({ vms }) => vms),
    ...amounts.flatMap(([amount, meaning]) => [
      each(`cpu_${amount}_cores`, `Cores ${meaning}.`, ({ cpu }) => cpu[amount]),
      each(`memory_${amount}_bytes`, `Memory ${meaning}.`, ({ memory: { [amount]: mib } }) =>
        mib === null ? null : Math.round(mib * MIB),
      ),
    ]),
  ];
}

function ofPolicies({ policies, metrics }: DaemonStatus): Family[] {
  const states = Object.keys(POLICY_TONES);
  return [
    many(
      'policy_state',
      '1 for the state that the policy is in.',
      policies.flatMap(({ name, state }) =>
        states.map((each): Sample => [{ policy: name, state: each }, each === state]),
      ),
    ),
    many(
      'policy_acted_timestamp_seconds',
      'When the policy last acted.',
      policies.map(({ name, actedAt }) => [{ policy: name }, timestamp(actedAt)]),
    ),
    many(
      'metric_known',
      "Whether the model's metric has a reading.",
      metrics.map(({ name, unknown }) => [{ metric: name }, unknown === undefined]),
    ),
    many(
      'metric_value',
      "The reading of the model's metric, if that is a number or a boolean.",
      metrics.map(({ name, value, unknown }) => [
        { metric: name },
        unknown === undefined && (typeof value === 'number' || typeof value === 'boolean') ? value : undefined,
      ]),
    ),
  ];
}

export function familiesOf(knowledge: Knowledge): Family[] {
  const { status } = knowledge;
  if (!status) return ofProcess(knowledge);
  const views = hasLooked(status) ? [ofRounds, ofFleet, ofHosts, ofPolicies] : [ofRounds];
  return [...views.flatMap((view) => view(status)), ...ofProcess(knowledge)];
}
