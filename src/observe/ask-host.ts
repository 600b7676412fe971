import { messageOf } from '../diagnostics/index.js';
import { Call, hasMisbehaved, isRetryable, pause, retryDelayMs, TimeIsUp } from '../provider/index.js';
import type { Connections, HostReport, ObserveRequest, Patience } from '../provider/index.js';

/** Fewer than a step gets, since the rest of the fleet waits. */
const MOST_RETRIES = 3;

export interface Silence {
  readonly why: string;
  readonly providerFailed: boolean;
}

/** The host's report, or why there is none. */
export type Answer = HostReport | Silence;

export const isSilence = (answer: Answer): answer is Silence => 'why' in answer;

export interface Question extends Pick<ObserveRequest, 'metrics' | 'only'> {
  readonly connections: Connections;
  readonly patience: Patience;
}

export interface ObserveOptions extends Omit<Question, 'only'> {
  /** Hosts that, if they cannot be asked, have none of the fleet's VMs by the operator's word. */
  readonly assumeEmpty: readonly string[];
  /** Makes the observation reject at once with its reason, and tells the providers to stop. */
  readonly signal?: AbortSignal | undefined;
}

/** Its signal is made only if the provider asks for it, since that costs more than all else in a quick call. */
class Request implements ObserveRequest {
  declare readonly signal: AbortSignal;
  declare readonly only?: readonly string[];
  readonly #call: Call;

  static readonly #SIGNAL: PropertyDescriptor = {
    // Its own and enumerable, so that it survives a spread.
    enumerable: true,
    get(this: Request) {
      return this.#call.signal;
    },
  };

  constructor(
    readonly host: ObserveRequest['host'],
    readonly metrics: boolean,
    only: readonly string[] | undefined,
    call: Call,
  ) {
    this.#call = call;
    Object.defineProperty(this, 'signal', Request.#SIGNAL);
    if (only) this.only = only;
  }
}

export async function askHost(name: string, question: Question, call = new Call()): Promise<Answer> {
  const { connections, patience, metrics, only } = question;
  const { provider, host } = await connections.to(name);
  const ask = async (): Promise<HostReport> => {
    for (let retries = 0; ; retries++)
      try {
        return await provider.observe(new Request(host, metrics, only, call));
      } catch (thrown) {
        const mayRetry = isRetryable(thrown) && retries < Math.min(MOST_RETRIES, patience.retries);
        if (!mayRetry || !(await pause(retryDelayMs(retries), call.signal))) throw thrown;
      }
  };
  try {
    return await call.within(patience.observeMs, ask);
  } catch (thrown) {
    const why = thrown instanceof TimeIsUp ? `it ${thrown.message}` : connections.secrets.mask(messageOf(thrown));
    return { why, providerFailed: hasMisbehaved(thrown) };
  }
}
