import { append } from '../collections/index.js';
import type { Step } from '../plan/index.js';

/**
 * Runs each step once all that it waits for have succeeded, at most `parallel` at a time. Once `stop` is aborted, no
 * further step starts. `run` says whether its step succeeded, and must not throw.
 */
export function schedule(
  steps: readonly Step[],
  run: (step: Step) => Promise<boolean>,
  { parallel, stop }: { parallel: number; stop: AbortSignal },
): Promise<void> {
  const unmet = new Map(steps.map((step) => [step, step.after.length]));
  const followers = new Map<string, Step[]>();
  for (const step of steps) for (const id of step.after) append(followers, id, step);
  const ready = steps.filter((step) => step.after.length === 0);
  let [started, running] = [0, 0];

  return new Promise((resolve, reject) => {
    const release = ({ id }: Step): void => {
      for (const follower of followers.get(id) ?? []) {
        const left = (unmet.get(follower) ?? 0) - 1;
        unmet.set(follower, left);
        if (left === 0) ready.push(follower);
      }
    };
    const fillSlots = (): void => {
      while (running < parallel && !stop.aborted) {
        const step = ready[started];
        if (!step) break;
        started++;
        running++;
        run(step).then((succeeded) => {
          running--;
          if (succeeded) release(step);
          fillSlots();
        }, reject);
      }
      if (running === 0) resolve();
    };
    fillSlots();
  });
}
