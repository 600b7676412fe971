// Cores and MiB in use, from two readings a second apart on one connection.
import type { Usage } from '../../../src/provider/api.js';
import type { Domain } from '../domain/domain.js';
import { fieldsOf, mibOf, numberIn } from '../virsh/output.js';
import { optional, type Command, type Reply } from '../virsh/virsh.js';

const READING: Command[] = [['nodecpustats'], ['domstats', '--nowait', '--cpu-total', '--list-active']];
/** Serves only as the pause, since virsh has no command for that. */
const ONE_SECOND: Command = ['nodecpustats', '--percent'];

export const USAGE_QUESTIONS: readonly Command[] = [...READING, ONE_SECOND, ...READING, ['nodememstats']];

function sumOf(reply: Reply | undefined, keys: readonly string[]): number {
  const fields = fieldsOf(optional(reply) ?? '');
  return keys.reduce((sum, key) => sum + (numberIn(fields, key) ?? NaN), 0);
}

function cpuTimes(reply: Reply | undefined): Map<string | undefined, number> {
  const found = (optional(reply) ?? '').matchAll(/^Domain: '(.*)'\n\s+cpu\.time=(\d+)$/gm);
  return new Map([...found].map(([, name, nanoseconds]) => [name, Number(nanoseconds)]));
}

/** A figure that cannot be had is missing, never 0. */
const known = (figure: number): number | undefined => (Number.isFinite(figure) && figure >= 0 ? figure : undefined);

export class Sample {
  readonly #nanoseconds: number;
  readonly #busy: number;
  readonly #times: readonly ReadonlyMap<string | undefined, number>[];
  readonly #memory: Reply | undefined;

  constructor([hostBefore, before, , hostAfter, after, memory]: readonly Reply[], cpus: number) {
    const growth = (...keys: string[]): number => sumOf(hostAfter, keys) - sumOf(hostBefore, keys);
    this.#busy = growth('user', 'system');
    // By the host's own clock, which the delays of the connection do not blur.
    this.#nanoseconds = (this.#busy + growth('idle', 'iowait')) / cpus;
    this.#times = [cpuTimes(before), cpuTimes(after)];
    this.#memory = memory;
  }

  ofHost(): Usage {
    const kib = sumOf(this.#memory, ['total']) - sumOf(this.#memory, ['free', 'buffers', 'cached']);
    return { cpu: known(this.#busy / this.#nanoseconds), memory: known(mibOf(kib)) };
  }

  /** Memory is the guest's own figure if it gives one, since QEMU's grows with the guest's cache and never falls. */
  ofDomain({ name, stats, isActive }: Domain): Usage | undefined {
    if (!isActive) return undefined;
    const [before = NaN, after = NaN] = this.#times.map((times) => times.get(name));
    const [total = NaN, usable = NaN, resident = NaN] = ['available', 'usable', 'rss'].map((key) =>
      numberIn(stats, `balloon.${key}`),
    );
    return {
      cpu: known((after - before) / this.#nanoseconds),
      memory: known(mibOf(total - usable)) ?? known(mibOf(resident)),
    };
  }
}
