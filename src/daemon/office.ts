// The lead of a fleet, and the memory that goes with it.
import { inOneLine } from '../diagnostics/index.js';
import { NOTHING_REMEMBERED, type DaemonMemory, type Leadership, type PolicyMemory } from '../state/index.js';
import type { StateStore } from '../state/index.js';
import type { Chronicle } from './chronicle.js';

/** What rounds change in place. */
export interface Memory {
  readonly policies: Map<string, PolicyMemory>;
  moves: DaemonMemory['moves'];
  readonly silent: Map<string, number>;
  fences: DaemonMemory['fences'];
}

const nothing = (): Promise<void> => Promise.resolve();
/** A dry run competes with nobody, and writes nothing. */
const PRETENCE: Leadership = { confirm: nothing, remember: nothing, decide: nothing, release: nothing };

function isSameMap<Value>(one: ReadonlyMap<string, Value>, other: ReadonlyMap<string, Value>): boolean {
  if (one.size !== other.size) return false;
  for (const [key, value] of one) if (other.get(key) !== value) return false;
  return true;
}

export class Office {
  memory: Memory = { policies: new Map(), moves: [], silent: new Map(), fences: undefined };
  /** While this daemon stands by. */
  leader: string | undefined;
  #leadership: Leadership | undefined;
  #saved = NOTHING_REMEMBERED;

  constructor(
    private readonly store: StateStore,
    private readonly chronicle: Chronicle,
    private readonly dryRun: boolean,
  ) {}

  get leads(): boolean {
    return this.#leadership !== undefined;
  }

  /** Takes the lead if it is free. Whether this daemon has it now. */
  async hold(stop: AbortSignal): Promise<boolean> {
    try {
      await this.#leadership?.confirm();
    } catch (thrown) {
      this.chronicle.log({ level: 'warn', event: 'role', message: `the lead is lost: ${inOneLine(thrown)}` });
      await this.leave();
    }
    if (this.#leadership) return true;
    stop.throwIfAborted();
    const election = this.dryRun ? { leadership: PRETENCE } : await this.store.lead();
    if ('leader' in election) {
      const leader = election.leader ?? 'another daemon';
      if (leader !== this.leader) this.#announce('standby', `standing by, since ${leader} leads`);
      this.leader = leader;
      return false;
    }
    await this.#takeUp(election.leadership);
    return true;
  }

  /** Fails if the lead is lost, so it comes before anything is done to a host. */
  async confirm(): Promise<void> {
    await this.#leadership?.confirm();
  }

  /** Writes only what has changed. */
  async save(): Promise<void> {
    const [leadership, saved, { policies, moves, silent, fences }, { said }] = [
      this.#leadership,
      this.#saved,
      this.memory,
      this.chronicle,
    ];
    if (!leadership) return;
    // First, since a decision that is recorded twice is better than one that is taken for recorded and is not.
    await this.chronicle.save((decisions) => leadership.decide(decisions));
    const isSaved =
      moves === saved.moves &&
      fences === saved.fences &&
      isSameMap(policies, saved.policies) &&
      isSameMap(silent, saved.silent) &&
      isSameMap(said, saved.said);
    if (isSaved) return;
    const memory = { policies: new Map(policies), moves, fences, silent: new Map(silent), said: new Map(said) };
    await leadership.remember(memory);
    this.#saved = memory;
  }

  async leave(): Promise<void> {
    await this.#leadership?.release();
    this.#leadership = undefined;
  }

  async #takeUp(leadership: Leadership): Promise<void> {
    const warn = this.chronicle.warn.bind(this.chronicle);
    try {
      const saved = await this.store.memory(warn);
      this.chronicle.recall(saved.said, await this.store.decisions(warn));
      this.memory = {
        policies: new Map(saved.policies),
        moves: saved.moves,
        fences: saved.fences,
        silent: new Map(saved.silent),
      };
      this.#saved = saved;
    } catch (thrown) {
      await leadership.release();
      throw thrown;
    }
    [this.#leadership, this.leader] = [leadership, undefined];
    if (!this.dryRun) this.#announce('leader', 'this daemon leads the fleet');
  }

  #announce(role: string, message: string): void {
    this.chronicle.log({ level: 'info', event: 'role', message, fields: { role } });
  }
}
