import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Fleet } from '../fleet/index.js';
import { askHost, ReportReader, type Presence } from '../observe/index.js';
import type { Connections, HostReport, Patience } from '../provider/index.js';

/** A report this young spares a step a look of its own before it starts. */
const FRESH_MS = 1000;

export type Sight = Presence | { readonly is: 'unknown'; readonly why: string };

interface Round {
  readonly vms: Set<string>;
  readonly answer: Promise<HostReport | string>;
}

interface Watch {
  /** The round that has not begun, which any step may still join. */
  next?: Round | undefined;
  underWay?: Promise<unknown>;
  latest?: { readonly report: HostReport; readonly began: number } | undefined;
}

/** Observes single VMs for the running steps. A host gets one request at a time, which the steps on it share. */
export class Lookout {
  readonly #watches = new Map<string, Watch>();
  readonly #reader: ReportReader;

  constructor(
    fleet: Fleet,
    private readonly connections: Connections,
    private readonly patience: Patience,
  ) {
    this.#reader = new ReportReader(fleet, connections.secrets);
  }

  /** From a request that is made after this call. */
  async now(host: string, vm: string): Promise<Sight> {
    const watch = this.#watches.get(host) ?? {};
    this.#watches.set(host, watch);
    const round = (watch.next ??= this.#round(host, watch));
    round.vms.add(vm);
    const answer = await round.answer;
    return typeof answer === 'string' ? { is: 'unknown', why: answer } : this.#reader.read(host, answer, vm);
  }

  /** No older than the report that ended the VM's previous step on that host. */
  async lately(host: string, vm: string): Promise<Sight> {
    const { report, began = -Infinity } = this.#watches.get(host)?.latest ?? {};
    return report && performance.now() - began < FRESH_MS ? this.#reader.read(host, report, vm) : this.now(host, vm);
  }

  #round(host: string, watch: Watch): Round {
    const { connections, patience } = this;
    const vms = new Set<string>();
    const ask = async (): Promise<HostReport | string> => {
      await watch.underWay?.catch(() => undefined);
      await nextTurn();
      watch.next = undefined;
      const began = performance.now();
      const answer = await askHost(host, { connections, patience, metrics: false, only: [...vms] });
      watch.latest = typeof answer === 'string' || answer.partial ? undefined : { report: answer, began };
      return answer;
    };
    const answer = ask();
    watch.underWay = answer;
    return { vms, answer };
  }
}
