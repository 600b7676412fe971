// Keeps the daemon's status, and hands it to whatever shows it.
import { displayPath } from '../diagnostics/index.js';
import { isReachable } from '../fleet/index.js';
import { overrideToJson } from '../plan/index.js';
import { withHostUsage } from '../policy/host-usage.js';
import type { DaemonStatus, PolicyStatus, RoundStatus, Watcher } from '../ui/daemon/status.js';
import type { Context } from './context.js';
import { hostStatuses } from './host-statuses.js';
import type { Situation } from './survey.js';

type Counts = Record<string, number>;
type FleetStatus = Pick<DaemonStatus, 'vms' | 'hosts' | 'metrics' | 'overrides'>;

const NOTHING_SEEN: FleetStatus = { vms: { declared: 0, running: 0 }, hosts: [], metrics: [], overrides: [] };

function count(counts: Counts, key: string): void {
  counts[key] = (counts[key] ?? 0) + 1;
}

function fleetStatusOf({ model: { fleet }, snapshot, readings, inForce }: Situation): FleetStatus {
  let running = 0;
  snapshot.vms.forEach(
    (vm, name) => (running += Number(vm.running && fleet.vms.has(name) && isReachable(snapshot, vm.host))),
  );
  return {
    vms: { declared: fleet.vms.size, running },
    hosts: hostStatuses(fleet, withHostUsage(snapshot)),
    metrics: Array.from(readings, ([name, reading]) => ({ name, value: null, ...reading })),
    overrides: inForce.map(overrideToJson),
  };
}

export class Board {
  lastRound: RoundStatus | undefined;
  readonly #started = new Date().toISOString();
  readonly #totals: Record<'rounds' | 'done' | 'failed', Counts> = { rounds: {}, done: {}, failed: {} };
  readonly #policies = new Map<string, PolicyStatus>();
  #policyList: readonly PolicyStatus[] | undefined;
  #fleet = NOTHING_SEEN;
  #held: DaemonStatus['held'] = [];
  #movesPerHour: number | undefined;
  #activity: string | undefined;
  #nextRound: string | undefined;

  constructor(
    private readonly context: Omit<Context, 'board'>,
    private readonly watchers: readonly Watcher[],
  ) {
    context.options.stop.addEventListener('abort', () => this.#show());
    this.#show();
  }

  doing(activity: string): void {
    [this.#activity, this.#nextRound] = [activity, undefined];
    this.#show();
  }

  waiting(milliseconds: number): void {
    [this.#activity, this.#nextRound] = [undefined, new Date(Date.now() + milliseconds).toISOString()];
    this.#show();
  }

  surveyed(situation: Situation): void {
    this.#fleet = fleetStatusOf(situation);
    this.#movesPerHour = situation.model.automation.movesPerHour;
  }

  /** Each policy is judged anew from here on. */
  judging(): void {
    this.#policies.clear();
    this.#policyList = undefined;
  }

  judged(policy: PolicyStatus): void {
    this.#policies.set(policy.name, policy);
    this.#policyList = undefined;
  }

  policy(name: string, news: Pick<PolicyStatus, 'state' | 'detail'>): void {
    const before = this.#policies.get(name);
    if (before) this.judged({ ...before, ...news });
  }

  holding(steps: DaemonStatus['held']): void {
    this.#held = steps;
  }

  stepEnded(action: string, outcome: 'done' | 'failed'): void {
    count(this.#totals[outcome], action);
    this.#show();
  }

  roundEnded(round: RoundStatus): void {
    [this.lastRound, this.#activity] = [round, undefined];
    count(this.#totals.rounds, round.outcome);
    if (round.outcome !== 'standby') return;
    // Only the leader observes, so what was seen before is out of date.
    [this.#fleet, this.#held] = [NOTHING_SEEN, []];
    this.judging();
  }

  #role(): DaemonStatus['role'] {
    const { options, office } = this.context;
    if (options.stop.aborted) return 'stopping';
    if (options.dryRun) return 'dry-run';
    return office.leads ? 'leader' : office.leader === undefined ? 'starting' : 'standby';
  }

  #show(): void {
    const { options, office, deployment, chronicle } = this.context;
    const { inForce, loaded, error } = deployment;
    this.#policyList ??= Array.from(this.#policies.values(), (policy) => {
      const actedAt = office.memory.policies.get(policy.name)?.actedAt;
      return actedAt === undefined ? policy : { ...policy, actedAt: new Date(actedAt).toISOString() };
    });
    const { rounds, done, failed } = this.#totals;
    const status: DaemonStatus = {
      version: 1,
      fleet: inForce.fleet.name,
      role: this.#role(),
      leader: office.leader,
      started: this.#started,
      intervalSeconds: options.intervalMs / 1000,
      activity: this.#activity,
      lastRound: this.lastRound,
      nextRound: this.#nextRound,
      model: { file: displayPath(inForce.path), loaded: loaded.toISOString(), error },
      ...this.#fleet,
      policies: this.#policyList,
      held: this.#held,
      moves: { lastHour: office.memory.moves.length, perHour: this.#movesPerHour ?? inForce.automation.movesPerHour },
      decisions: chronicle.recent,
      totals: {
        rounds: { ...rounds },
        decisions: { ...chronicle.totals },
        stepsDone: { ...done },
        stepsFailed: { ...failed },
      },
    };
    for (const watcher of this.watchers) watcher.show(status);
  }
}
