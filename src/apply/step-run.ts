import { quoted, warning, type Problem } from '../diagnostics/index.js';
import { formatDuration, type Fleet, type ObservedVm, type StaleCopy } from '../fleet/index.js';
import { hostOfStep, type StepEvent } from '../plan/index.js';
import { isRetryable, isUnsure, pause, retryDelayMs, TimeIsUp, within } from '../provider/index.js';
import type { Connections, Patience } from '../provider/index.js';
import type { JournalEntry, Worker } from '../state/index.js';
import { describe } from './describe.js';
import { graceOf, poll, sightsOf, watchFor, type Intent, type Sights, type Watched } from './effect.js';
import type { Lookout } from './lookout.js';
import { nextCall } from './next-call.js';
import { appliesSettings, journalEntry, survivorOf, type Order, type Task } from './task.js';
import { changedSince, isNeedless, MissingOutput, refuseSurprise, specAfter, type Knowledge } from './vm-spec.js';
import { workerAt } from './worker.js';

/** What the steps of one run share. */
export interface Run {
  readonly fleet: Fleet;
  readonly connections: Connections;
  readonly lookout: Lookout;
  readonly patience: Patience;
  /** Each VM as it was last observed. */
  readonly seen: Map<string, ObservedVm>;
  /** The VMs on which a call of an earlier run may yet take effect. */
  readonly inDoubt: ReadonlySet<string>;
  readonly stale: readonly StaleCopy[];
  /** One for each call that is under way. */
  readonly calls: Set<AbortController>;
  readonly stop: AbortSignal;
  /** Rejects with `Unrecorded`. */
  readonly record: (entry: JournalEntry) => Promise<void>;
  readonly tell: (event: StepEvent) => void;
  readonly warn: (problem: Problem) => void;
}

/** The journal has failed, so nothing further may begin. */
export class Unrecorded extends Error {}

/** A call's effect has not shown, and may still come. */
class NoEffect extends Error {
  readonly unsure = true;
}

/** A request says how the VM should be, so it must not seem to take away the resources that sf ignores. */
function withPlatformDefaults({ spec, mark }: Order, { there, behind }: Sights): Order {
  const present = behind ?? there;
  if (present.is !== 'ours' && present.is !== 'foreign') return { spec, mark };
  const ignored = Object.entries(present.report.resources ?? {}).filter(
    ([dimension]) => !Object.hasOwn(present.vm.size.resources, dimension),
  );
  return { spec: { ...spec, resources: { ...Object.fromEntries(ignored), ...spec.resources } }, mark };
}

/** Takes one step from its intent to its observed effect. */
export class StepRun {
  readonly #knowledge: Knowledge;
  #inDoubt: boolean;
  /** Set once the journal has the step as begun. */
  #entry: Omit<JournalEntry, 'event'> | undefined;

  constructor(
    private readonly task: Task,
    private readonly run: Run,
  ) {
    this.#knowledge = { fleet: run.fleet, secrets: run.connections.secrets, seen: (vm) => run.seen.get(vm) };
    this.#inDoubt = run.inDoubt.has(task.vm);
  }

  async perform(): Promise<void> {
    const { task, run } = this;
    const order = await this.#order();
    refuseSurprise(task, this.#knowledge, run.connections);
    try {
      const { there } = await this.#reach(order);
      if (there.is === 'ours') run.seen.set(task.vm, there.vm);
    } catch (thrown) {
      if (this.#entry) {
        const unsure = isUnsure(thrown) || run.inDoubt.has(task.vm);
        const error = describe(thrown, run.connections.secrets);
        // Without this entry the step stands as begun, which is also true; the step's own error matters more.
        await run
          .record({
            ...this.#entry,
            event: 'failed',
            error,
            unsure,
            ...(thrown instanceof NoEffect && { accepted: true }),
          })
          .catch(() => undefined);
      }
      throw thrown;
    }
    // A delete that is done would have state forget the VM itself. The next save drops the entry with the stale copy.
    if (task.staleBeside !== undefined) return;
    // The step is done even if the journal cannot say so, and the next run will see that.
    await run.record({ ...journalEntry(task, order.mark), event: 'done' }).catch(() => undefined);
  }

  /** An output that a setting needs, such as an address, may come some time after its VM has started. */
  async #order(): Promise<Order> {
    const { lookout, patience, seen } = this.run;
    let awaited: string | undefined;
    const attempt = async (): Promise<Order | MissingOutput> => {
      const host = awaited === undefined ? undefined : seen.get(awaited)?.host;
      if (awaited !== undefined && host !== undefined) {
        const sight = await lookout.now(host, awaited);
        if (sight.is === 'ours') seen.set(awaited, sight.vm);
      }
      try {
        return specAfter(this.task, this.#knowledge);
      } catch (thrown) {
        if (!(thrown instanceof MissingOutput)) throw thrown;
        awaited = thrown.vm;
        this.#progress(`waiting for an output of ${awaited}`);
        return thrown;
      }
    };
    const order = await poll(patience.effectMs, attempt, (result) => !(result instanceof MissingOutput));
    if (order instanceof MissingOutput) throw order;
    return order;
  }

  async #reach(order: Order): Promise<Watched> {
    const { task, run } = this;
    const { lookout, patience } = run;
    const intent: Intent = {
      action: task.action,
      vm: task.vm,
      host: hostOfStep(task),
      from: task.action === 'migrate' ? task.from : undefined,
      size: task.size,
      mark: isNeedless(task, this.#knowledge) ? undefined : order.spec.mark,
      mustRun: !task.adopts && (appliesSettings(task.action) || run.seen.get(task.vm)?.running === true),
      mustFinish: !task.adopts && appliesSettings(task.action),
    };
    const onWait = (lack: string): void => this.#progress(`waiting: ${lack}`);
    for (let retries = 0; ; retries++) {
      const sights = await sightsOf(intent, (host, vm) =>
        this.#inDoubt ? lookout.now(host, vm) : lookout.lately(host, vm),
      );
      const call = nextCall(task, intent, sights, this.#inDoubt);
      if (call !== 'none' && appliesSettings(call)) await this.#refuseSecondStart(sights);
      try {
        if (call !== 'none') await this.#call(call, withPlatformDefaults(order, sights), sights);
        break;
      } catch (thrown) {
        if (thrown instanceof Unrecorded || thrown instanceof TimeIsUp) throw thrown;
        if (isRetryable(thrown)) await this.#backOff(retries, thrown);
        else {
          // The call may have been refused only because an earlier one is doing the same.
          // If a repair fails, the next one deletes a copy. So the earlier call gets all the time that an effect may take.
          const limitMs = task.reason === 'unfinished' ? patience.effectMs : graceOf(patience);
          const watched = this.#inDoubt ? await watchFor(intent, lookout, limitMs, onWait) : undefined;
          if (!watched || watched.lack !== undefined) throw thrown;
          return watched;
        }
      }
    }
    const watched = await watchFor(intent, lookout, patience.effectMs, onWait);
    if (watched.lack === undefined) return watched;
    throw new NoEffect(
      `the provider reported no failure, but after ${formatDuration(patience.effectMs)} ${watched.lack}\n` +
        'if it only needs longer, raise `--effect-timeout`',
    );
  }

  async #backOff(retries: number, thrown: unknown): Promise<void> {
    const { patience, connections, stop, tell } = this.run;
    if (retries >= patience.retries || stop.aborted) throw thrown;
    const delay = retryDelayMs(retries);
    tell({ type: 'retrying', step: this.task, seconds: delay / 1000, error: describe(thrown, connections.secrets) });
    if (!(await pause(delay, stop))) throw thrown;
    this.#inDoubt = true;
  }

  async #call(method: Task['action'], { spec, mark }: Order, { there }: Sights): Promise<void> {
    const { task, run } = this;
    const { connections } = run;
    const { provider, host } = await connections.to(task.action === 'migrate' ? task.from : task.host);
    const to = task.action === 'migrate' ? (await connections.to(task.to)).host : host;
    await this.#requireSurvivor();

    const entry = journalEntry(task, mark);
    const begin = (worker?: Worker): Promise<void> => run.record({ ...entry, event: 'begin', mark: spec.mark, worker });
    await begin();
    this.#entry = entry;

    const controller = new AbortController();
    const runsAs = async (pid: number): Promise<void> => {
      // Once the step has ended, this would make it stand as begun again.
      if (!run.calls.has(controller)) throw new Error('sf no longer waits for this call');
      await begin(workerAt(pid));
    };
    const request = {
      host,
      vm: spec,
      disruption: task.disruption,
      progress: (text: string) => this.#progress(text),
      warn: (text: string) => run.warn(warning(`${quoted(task.vm)}: ${connections.secrets.mask(text)}`)),
      runsAs,
    };
    const call = (signal: AbortSignal): Promise<void> => {
      if (method === 'migrate') return provider.migrate({ ...request, signal, to });
      if (method !== 'update')
        return provider[method]({ ...request, signal, ...(survivorOf(task) !== undefined && { leftover: true }) });
      const changed = there.is === 'ours' && !task.adopts ? changedSince(there.vm, task, this.#knowledge) : [];
      return provider.update({ ...request, signal, changed, ...(task.adopts && { adopt: true }) });
    };
    run.calls.add(controller);
    try {
      await within(run.patience.stepMs, call, controller);
    } finally {
      run.calls.delete(controller);
    }
  }

  async #requireSurvivor(): Promise<void> {
    const host = survivorOf(this.task);
    if (host === undefined) return;
    const sight = await this.run.lookout.now(host, this.task.vm);
    // A stale copy goes even if the VM has stopped, since the VM must not be started beside it.
    const mustRun = this.task.staleBeside === undefined;
    if (sight.is !== 'ours' || (mustRun && !sight.vm.running))
      throw new Error(
        `it is no longer seen ${mustRun ? 'to run ' : ''}on ${quoted(host)}, so this copy was left alone`,
      );
  }

  /** Two that run would both write to the disks that they share. */
  async #refuseSecondStart({ there }: Sights): Promise<void> {
    if (there.is === 'ours' && there.vm.running) return;
    for (const { vm, host, running } of this.run.stale) {
      if (vm !== this.task.vm) continue;
      const sight = await this.run.lookout.now(host, vm);
      if (sight.is === 'unknown' ? running : sight.is === 'ours' && sight.vm.running)
        throw new Error(`a stale copy of it runs on ${quoted(host)}, so it was not started; stop that copy`);
    }
  }

  #progress(text: string): void {
    this.run.tell({ type: 'progress', step: this.task, text: this.run.connections.secrets.mask(text) });
  }
}
