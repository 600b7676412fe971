import { messageOf } from '../diagnostics/index.js';
import { isRetryable, pause, retryDelayMs, TimeIsUp, within } from '../provider/index.js';
import type { Connections, HostReport, ObserveRequest, Patience } from '../provider/index.js';

const HOSTS_AT_ONCE = 32;
/** While hosts are slow to answer, more are asked at once, so that a dead rack does not hold up the rest. */
const MOST_HOSTS_AT_ONCE = 128;
const WIDEN_EVERY_MS = 2000;
/** Fewer than a step gets, since the rest of the fleet waits. */
const MOST_RETRIES = 3;

/** The host's report, or why there is none. */
export type Answer = HostReport | string;

export interface Question extends Pick<ObserveRequest, 'metrics' | 'only'> {
  readonly connections: Connections;
  readonly patience: Patience;
}

export interface ObserveOptions extends Omit<Question, 'only'> {
  /** Hosts that, if they cannot be asked, have none of the fleet's VMs by the operator's word. */
  readonly assumeEmpty: readonly string[];
}

export async function askHost(name: string, { connections, patience, metrics, only }: Question): Promise<Answer> {
  const { provider, host } = await connections.to(name);
  const ask = async (signal: AbortSignal): Promise<HostReport> => {
    for (let retries = 0; ; retries++)
      try {
        return await provider.observe({ host, metrics, signal, ...(only && { only }) });
      } catch (thrown) {
        const mayRetry = isRetryable(thrown) && retries < Math.min(MOST_RETRIES, patience.retries);
        if (!mayRetry || !(await pause(retryDelayMs(retries), signal))) throw thrown;
      }
  };
  try {
    return await within(patience.observeMs, ask);
  } catch (thrown) {
    return thrown instanceof TimeIsUp ? `it ${thrown.message}` : connections.secrets.mask(messageOf(thrown));
  }
}

export async function askHosts(names: Iterable<string>, question: Question): Promise<Map<string, Answer>> {
  const answers = new Map<string, Answer>();
  const queue = [...names].values();
  const askInTurn = async (): Promise<void> => {
    for (const name of queue) answers.set(name, await askHost(name, question));
  };
  const askers: Promise<void>[] = [];
  const widen = (): void => {
    for (let more = 0; more < HOSTS_AT_ONCE && askers.length < MOST_HOSTS_AT_ONCE; more++) askers.push(askInTurn());
    // A failure is heard of below, but perhaps not at once.
    Promise.all(askers).catch(() => undefined);
  };
  widen();
  const timer = setInterval(widen, WIDEN_EVERY_MS);
  try {
    await Promise.all(askers);
    // The queue is empty now, but those who joined later may still be waiting.
    await Promise.all(askers);
  } finally {
    clearInterval(timer);
  }
  return answers;
}
