import { causeOf, errorCode, Failure } from '../../diagnostics/index.js';
import { formatDuration, type Metric, type Reading } from '../../fleet/index.js';
import { SecretMask } from '../../provider/secret-mask.js';
import { Deadline } from '../deadline.js';
import { excerptOf } from '../excerpt.js';
import type { RunContext } from '../run-program.js';
import { seriesIn, soleSample } from './answers.js';
import type { HttpClient, Reply } from './http-client.js';
import { stalenessIn, stalenessQuery, USUAL_LOOKBACK_MS } from './staleness.js';

type PrometheusMetric = Extract<Metric, { type: 'prometheus' }>;
type Credentials = Partial<Record<'token' | 'username' | 'password', string>>;

/** How a server that has only part of PromQL turns a query down. */
const CANNOT_ANSWER = [400, 404, 422, 501];

/** Throws a Failure if its credentials cannot be read or sent. */
export async function readPrometheus(
  metric: PrometheusMetric,
  http: HttpClient,
  context: RunContext,
): Promise<Reading> {
  const credentials = context.secrets.reveal(metric.credentials) as Credentials;
  const authorization = authorizationOf(credentials);
  const url = new URL(metric.url);
  url.pathname = `${url.pathname.replace(/(?:\/api\/v1(?:\/query)?)?\/*$/, '')}/api/v1/query`;
  const show = (text: string): string => excerptOf(text, (whole) => context.secrets.mask(without(credentials, whole)));
  const deadline = new Deadline(metric.timeoutMs, context.signal);
  const timeout = `${metric.timeoutMs}ms`;
  const ask = (form: Record<string, string>): Promise<Reply> =>
    http.ask({ url, form: { ...form, timeout }, authorization, signal: deadline.signal });
  try {
    return { value: await freshValue(metric, ask, show) };
  } catch (thrown) {
    if (deadline.hasPassed)
      return { unknown: `${url.origin} did not answer within ${formatDuration(metric.timeoutMs)}` };
    if (deadline.signal.aborted) return { unknown: 'it was not read, since sf is stopping' };
    return { unknown: `${url.origin} ${thrown instanceof Failure ? thrown.message : connectionFault(thrown, show)}` };
  } finally {
    deadline.clear();
  }
}

/** Each Failure continues a sentence that starts with the server. */
async function freshValue(
  { query, maxAgeMs }: PrometheusMetric,
  ask: (form: Record<string, string>) => Promise<Reply>,
  show: (text: string) => string,
): Promise<number> {
  const askedAt = Date.now();
  const reply = await ask({ query, ...lookbackFor(maxAgeMs) });
  const { value, seconds } = soleSample(seriesIn(reply, show), show);
  const ageMs = askedAt - seconds * 1000;
  if (ageMs > maxAgeMs)
    throw Failure.of(
      `gave a stale answer: it is ${formatDuration(ageMs)} old, which is over \`maxAge\`; look for a cache or a wrong clock`,
    );
  const second = stalenessQuery(query, maxAgeMs);
  if (second === undefined) return value;
  const ages = await ask({ query: second, time: String(seconds), ...lookbackFor(maxAgeMs) });
  if (CANNOT_ANSWER.includes(ages.status)) return value;
  let staleness: string | undefined;
  try {
    staleness = stalenessIn(seriesIn(ages, show), query, maxAgeMs, show);
  } catch (thrown) {
    throw thrown instanceof Failure
      ? Failure.of(`answered, but when asked for the samples' age, ${thrown.message}`)
      : thrown;
  }
  if (staleness !== undefined) throw Failure.of(staleness);
  return value;
}

function lookbackFor(maxAgeMs: number): Record<string, string> {
  return maxAgeMs > USUAL_LOOKBACK_MS ? { lookback_delta: `${maxAgeMs}ms` } : {};
}

function authorizationOf({ token, username, password = '' }: Credentials): string | undefined {
  if (username !== undefined) return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
  const trimmed = token?.trim();
  if (trimmed === undefined) return undefined;
  if (/^[!-~]+$/.test(trimmed)) return `Bearer ${trimmed}`;
  throw Failure.of(`its \`token\` ${trimmed === '' ? 'is empty' : 'must be one word of ASCII, without `Bearer`'}`);
}

/** A server may repeat what it was sent, and `Secrets` does not know a credential that the model gives as plain text. */
function without({ token = '', password = '' }: Credentials, text: string): string {
  const mask = new SecretMask();
  for (const secret of [token, password]) mask.add(secret);
  return mask.apply(text);
}

function connectionFault(thrown: unknown, show: (text: string) => string): string {
  // A name with several addresses fails once for each.
  const first: unknown = thrown instanceof AggregateError ? thrown.errors[0] : thrown;
  const code = errorCode(first) ?? '';
  if (code === 'ECONNRESET') return 'closed the connection before it had answered';
  if (code === 'EPROTO') return 'does not speak TLS as sf does; is it `http://`?';
  const isUntrusted = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)/.test(code);
  return `cannot be reached: ${show(causeOf(first))}${isUntrusted ? '; name its authority in NODE_EXTRA_CA_CERTS' : ''}`;
}
