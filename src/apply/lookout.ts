import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Fleet } from '../fleet/index.js';
import { askHost, isSilence, ReportReader, type Answer, type Presence } from '../observe/index.js';
import { hostsOfStep, type Step } from '../plan/index.js';
import type { Connections, HostReport, Patience } from '../provider/index.js';

/** A report this young spares a step a look of its own before it starts. */
const FRESH_MS = 1000;

/** So a look also takes in the VMs of this many steps that come next on its host. */
const LOOK_AHEAD = 8;

export type Sight = Presence | { readonly is: 'unknown'; readonly why: string };

interface Round {
  readonly vms: Set<string>;
  readonly answer: Promise<Answer>;
}

interface Watch {
  /** The round that has not begun, which any step may still join. */
  next?: Round | undefined;
  underWay?: Promise<unknown>;
  latest?: { readonly report: HostReport; readonly asked: ReadonlySet<string>; readonly began: number } | undefined;
}

/** Observes single VMs for the running steps. A host gets one request at a time, which the steps on it share. */
export class Lookout {
  readonly #watches = new Map<string, Watch>();
  readonly #reader: ReportReader;
  /** By host, the VM whose step follows each one's. */
  readonly #successors = new Map<string, Map<string, string>>();

  constructor(
    fleet: Fleet,
    private readonly connections: Connections,
    private readonly patience: Patience,
    steps: readonly Step[] = [],
  ) {
    const last = new Map<string, string>();
    for (const step of steps)
      for (const host of hostsOfStep(step)) {
        const [before, successors = new Map<string, string>()] = [last.get(host), this.#successors.get(host)];
        if (before !== undefined) this.#successors.set(host, successors.set(before, step.vm));
        last.set(host, step.vm);
      }
    this.#reader = ReportReader.of(fleet, connections.secrets);
  }

  /** From a request that is made after this call. */
  async now(host: string, vm: string): Promise<Sight> {
    const watch = this.#watches.get(host) ?? {};
    this.#watches.set(host, watch);
    const round = (watch.next ??= this.#round(host, watch));
    let next: string | undefined = vm;
    for (let ahead = 0; next !== undefined && ahead <= LOOK_AHEAD; ahead++) {
      round.vms.add(next);
      next = this.#successors.get(host)?.get(next);
    }
    const answer = await round.answer;
    return isSilence(answer) ? { is: 'unknown', why: answer.why } : this.#reader.read(host, answer, vm);
  }

  /** No older than the report that ended the VM's previous step on that host. */
  async lately(host: string, vm: string): Promise<Sight> {
    const latest = this.#watches.get(host)?.latest;
    const serves =
      latest && performance.now() - latest.began < FRESH_MS && (!latest.report.partial || latest.asked.has(vm));
    return serves ? this.#reader.read(host, latest.report, vm) : this.now(host, vm);
  }

  #round(host: string, watch: Watch): Round {
    const { connections, patience } = this;
    const vms = new Set<string>();
    const ask = async (): Promise<Answer> => {
      await watch.underWay?.catch(() => undefined);
      await nextTurn();
      watch.next = undefined;
      const began = performance.now();
      const answer = await askHost(host, { connections, patience, metrics: false, only: [...vms] });
      watch.latest = isSilence(answer) ? undefined : { report: answer, asked: vms, began };
      return answer;
    };
    const answer = ask();
    watch.underWay = answer;
    return { vms, answer };
  }
}
