import type { Span } from '../diagnostics/index.js';
import type { Store } from './store.js';

const STEPS_TO_POST = 4;

/** A constraint that runs again whenever something that it watches has changed. */
export abstract class Propagator {
  /** False once it can no longer fail. Written through the trail. */
  active = true;
  /** The agenda's own. */
  queued = false;
  /** Whether its own changes schedule it again. If not, it must reach its own fixpoint. */
  repeats = false;
  /** The goal that posted it. */
  readonly place: Span | undefined;

  /** A `slow` one runs only when no other is waiting. */
  constructor(
    store: Store,
    readonly slow = false,
  ) {
    store.spend(STEPS_TO_POST);
    this.place = store.place;
  }

  /** False if the constraint cannot hold. */
  abstract propagate(store: Store): boolean;

  /** A variable that it watches is now one with another. It is scheduled too. */
  noteJoin?(): void;

  /** Always true, to end `propagate` with. */
  protected entailed(store: Store): true {
    store.trail.remember<Propagator>(this, 'active');
    this.active = false;
    return true;
  }
}

/** First in, first out. */
class Queue {
  private readonly items: (Propagator | undefined)[] = [];
  private first = 0;
  private end = 0;

  push(propagator: Propagator): void {
    this.items[this.end++] = propagator;
  }

  shift(): Propagator | undefined {
    if (this.first === this.end) return undefined;
    const next = this.items[this.first];
    this.items[this.first++] = undefined;
    if (this.first === this.end) this.first = this.end = 0;
    return next;
  }
}

/** The propagators that have yet to run. It is empty whenever a choice is made, so it is not on the trail. */
export class Agenda {
  size = 0;
  private readonly quick = new Queue();
  private readonly slow = new Queue();

  add(propagator: Propagator): void {
    if (propagator.queued || !propagator.active) return;
    propagator.queued = true;
    this.size++;
    (propagator.slow ? this.slow : this.quick).push(propagator);
  }

  /** It stays `queued` until the caller has run it. */
  take(): Propagator | undefined {
    if (this.size === 0) return undefined;
    this.size--;
    return this.quick.shift() ?? this.slow.shift();
  }

  clear(): void {
    for (let next = this.take(); next; next = this.take()) next.queued = false;
  }
}
