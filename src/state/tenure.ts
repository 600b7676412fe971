import { Failure, messageOf } from '../diagnostics/index.js';
import { encodeDecision } from './decision-format.js';
import type { DaemonMemory, Decision, Leadership } from './leader.js';
import { encodeMemory } from './memory-format.js';

/** Shown to a daemon that finds the lead taken. */
export const LEADING_COMMAND = 'sf daemon';

/** What a store does while it holds the leader's lock. It gets one call at a time. */
export interface HeldLead {
  assertHeld(): void | Promise<void>;
  writeMemory(text: string): Promise<void>;
  addDecisions(texts: readonly string[]): Promise<void>;
  release(): void | Promise<void>;
}

/** Puts overlapping calls in order, and confirms the lead before each. A lead that is in doubt is given up for good. */
export class Tenure implements Leadership {
  private queue: Promise<unknown> = Promise.resolve();
  private ended: Failure | undefined;

  constructor(private readonly held: HeldLead) {}

  confirm(): Promise<void> {
    return this.whileLeading(() => undefined);
  }

  remember(memory: DaemonMemory): Promise<void> {
    return this.whileLeading(() => this.held.writeMemory(encodeMemory(memory)));
  }

  decide(decisions: readonly Decision[]): Promise<void> {
    return this.whileLeading(async () => {
      if (decisions.length > 0) await this.held.addDecisions(decisions.map(encodeDecision));
    });
  }

  async release(): Promise<void> {
    await this.inTurn(() => this.end('it has given up the lead'));
  }

  private whileLeading(work: () => void | Promise<void>): Promise<void> {
    return this.inTurn(async () => {
      if (this.ended) throw this.ended;
      try {
        await this.held.assertHeld();
      } catch (thrown) {
        throw await this.end(messageOf(thrown));
      }
      await work();
    });
  }

  private async end(why: string): Promise<Failure> {
    if (this.ended) return this.ended;
    this.ended = Failure.of(`this daemon no longer leads the fleet: ${why}`, {
      hint: 'any daemon that can reach the state may take the lead now',
    });
    try {
      await this.held.release();
    } catch {
      // The lock has ended with its file or its connection.
    }
    return this.ended;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}
