import { messageOf } from '../../diagnostics/index.js';
import { formatDuration, type Metric, type Reading } from '../../fleet/index.js';
import { Deadline } from '../deadline.js';
import { excerptOf } from '../excerpt.js';
import { runProgram, type RunContext } from '../run-program.js';
import { HttpClient } from './http-client.js';
import { readOutput } from './output.js';
import { readPrometheus } from './prometheus.js';
import { Slots } from './slots.js';

const MOST_PROGRAMS = 8;
const MOST_QUERIES = 64;
/** Below the 20 that Prometheus runs at once, and so that one server that hangs does not hold up the others. */
const MOST_QUERIES_PER_SERVER = 8;
/** Hundreds of metrics that each use up their time limit would otherwise stall the daemon. */
const LONGEST_WAIT_MS = 60_000;

/** Never rejects: what cannot be read is unknown, with the reason. Nothing stays open or running afterwards. */
export async function readMetrics(
  metrics: ReadonlyMap<string, Metric>,
  context: RunContext,
): Promise<Map<string, Reading>> {
  const stop = new Deadline(undefined, context.signal);
  const round = new Round({ ...context, secrets: context.secrets.anew(), signal: stop.signal });
  try {
    return new Map(await Promise.all([...metrics].map(async ([name, one]) => [name, await round.read(one)] as const)));
  } finally {
    round.http.close();
    stop.clear();
  }
}

class Round {
  readonly http = new HttpClient();
  readonly #started = performance.now();
  readonly #readings = new Map<string, Promise<Reading>>();
  readonly #programs = new Slots(MOST_PROGRAMS);
  readonly #queries = new Slots(MOST_QUERIES);
  readonly #servers = new Map<string, Slots>();
  readonly #mask = (text: string): string => this.context.secrets.mask(text);

  constructor(private readonly context: RunContext) {}

  /** Identical declarations share one reading. */
  read(metric: Metric): Promise<Reading> {
    const key = JSON.stringify(metric);
    const reading =
      this.#readings.get(key) ??
      this.#inTurn(metric).catch((thrown: unknown) => ({ unknown: excerptOf(messageOf(thrown), this.#mask) }));
    this.#readings.set(key, reading);
    return reading;
  }

  async #inTurn(metric: Metric): Promise<Reading> {
    const fetch = (): Promise<Reading> => this.#fetch(metric);
    if (metric.type === 'command') return this.#programs.run(fetch);
    const { origin } = new URL(metric.url);
    const server = this.#servers.get(origin) ?? new Slots(MOST_QUERIES_PER_SERVER);
    this.#servers.set(origin, server);
    return server.run(() => this.#queries.run(fetch));
  }

  async #fetch(metric: Metric): Promise<Reading> {
    if (this.context.signal.aborted) return { unknown: 'it was not read, since sf is stopping' };
    if (performance.now() - this.#started > LONGEST_WAIT_MS)
      return { unknown: `it was not read, since the metrics before it took over ${formatDuration(LONGEST_WAIT_MS)}` };
    if (metric.type === 'prometheus') return readPrometheus(metric, this.http, this.context);
    const result = await runProgram(metric, this.context);
    return 'failure' in result ? { unknown: result.failure } : readOutput(result.stdout, this.#mask);
  }
}
