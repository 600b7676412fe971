import { append } from '../collections/index.js';
import { hostsOfStep, type Step } from '../plan/index.js';

export interface Slots {
  readonly parallel: number;
  /** A migration takes a slot on both of its hosts. */
  readonly perHost: number;
}

class Queue<Item> {
  readonly #items: Item[] = [];
  #taken = 0;

  add(item: Item): void {
    this.#items.push(item);
  }

  take(): Item | undefined {
    return this.#taken < this.#items.length ? this.#items[this.#taken++] : undefined;
  }
}

/** The steps whose waits are over. One that finds a host busy waits there, and does not hold up those behind it. */
class ReadySteps<Task extends Step> {
  readonly #arrived = new Queue<Task>();
  readonly #waitingAt = new Map<string, Queue<Task>>();
  readonly #running = new Map<string, number>();
  readonly #freed = new Set<string>();

  constructor(private readonly perHost: number) {}

  add(step: Task): void {
    this.#arrived.add(step);
  }

  /** A step that has its slots now. */
  take(): Task | undefined {
    for (const host of this.#freed) {
      const waiting = this.#waitingAt.get(host);
      for (let step; !this.#isBusy(host) && (step = waiting?.take());) if (this.#admit(step)) return step;
      this.#freed.delete(host);
    }
    for (let step; (step = this.#arrived.take());) if (this.#admit(step)) return step;
    return undefined;
  }

  ended(step: Task): void {
    this.#count(step, -1);
    for (const host of hostsOfStep(step)) this.#freed.add(host);
  }

  #admit(step: Task): boolean {
    const busy = hostsOfStep(step).find((host) => this.#isBusy(host));
    if (busy === undefined) this.#count(step, 1);
    else {
      const waiting = this.#waitingAt.get(busy) ?? new Queue();
      this.#waitingAt.set(busy, waiting);
      waiting.add(step);
    }
    return busy === undefined;
  }

  #isBusy(host: string): boolean {
    return (this.#running.get(host) ?? 0) >= this.perHost;
  }

  #count(step: Task, change: number): void {
    for (const host of hostsOfStep(step)) this.#running.set(host, (this.#running.get(host) ?? 0) + change);
  }
}

/**
 * Runs each step once all that it waits for have succeeded and it has its slots. Once `stop` is aborted, no further
 * step starts. `run` says whether its step succeeded, and must not throw.
 */
export function schedule<Task extends Step>(
  steps: readonly Task[],
  run: (step: Task) => Promise<boolean>,
  { parallel, perHost, stop }: Slots & { readonly stop: AbortSignal },
): Promise<void> {
  const unmet = new Map(steps.map((step) => [step, step.after.length]));
  const followers = new Map<string, Task[]>();
  const ready = new ReadySteps<Task>(perHost);
  for (const step of steps) {
    for (const id of step.after) append(followers, id, step);
    if (step.after.length === 0) ready.add(step);
  }
  let running = 0;

  return new Promise((resolve, reject) => {
    const release = ({ id }: Step): void => {
      for (const follower of followers.get(id) ?? []) {
        const left = (unmet.get(follower) ?? 0) - 1;
        unmet.set(follower, left);
        if (left === 0) ready.add(follower);
      }
    };
    const fillSlots = (): void => {
      while (running < parallel && !stop.aborted) {
        const step = ready.take();
        if (!step) break;
        running++;
        run(step).then((succeeded) => {
          running--;
          ready.ended(step);
          if (succeeded) release(step);
          fillSlots();
        }, reject);
      }
      if (running === 0) resolve();
    };
    fillSlots();
  });
}
