import { Call } from '../provider/index.js';
import { askHost, type Answer, type ObserveOptions } from './ask-host.js';

const HOSTS_AT_ONCE = 32;
/** While hosts are slow to answer, more are asked at once, so that a dead rack does not hold up the rest. */
const MOST_HOSTS_AT_ONCE = 128;
const WIDEN_EVERY_MS = 2000;

/** Gives an answer for every host, or none at all: once it has rejected, no further host is asked. */
export async function askHosts(names: Iterable<string>, options: ObserveOptions): Promise<Map<string, Answer>> {
  const { signal } = options;
  signal?.throwIfAborted();
  const answers = new Map<string, Answer>();
  const queue = [...names].values();
  const calls = new Set<Call>();
  let [askers, busy, isOver] = [0, 0, false];
  const askInTurn = async (): Promise<void> => {
    for (const name of queue) {
      if (isOver) return;
      const call = new Call();
      calls.add(call);
      answers.set(name, await askHost(name, options, call));
      calls.delete(call);
    }
  };

  let timer: NodeJS.Timeout | undefined;
  let onAbort = (): void => undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const widen = (): void => {
        for (let more = 0; more < HOSTS_AT_ONCE && askers < MOST_HOSTS_AT_ONCE; more++, askers++, busy++)
          askInTurn().then(() => --busy === 0 && resolve(), reject);
      };
      onAbort = resolve;
      signal?.addEventListener('abort', onAbort);
      timer = setInterval(widen, WIDEN_EVERY_MS);
      widen();
    });
  } finally {
    isOver = true;
    clearInterval(timer);
    signal?.removeEventListener('abort', onAbort);
    for (const call of calls) call.abort();
  }
  signal?.throwIfAborted();
  return answers;
}
