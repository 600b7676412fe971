// The answers of Prometheus to an instant query. Each Failure continues a sentence that starts with the server.
import * as v from 'valibot';
import { counted, Failure, quoted } from '../../diagnostics/index.js';
import type { Reply } from './http-client.js';
import { finiteNumberIn, jsonIn } from './output.js';

const sample = v.tuple([v.number(), v.string()]);
const series = v.object({
  metric: v.optional(v.record(v.string(), v.string()), {}),
  value: v.optional(sample),
  histogram: v.optional(v.unknown()),
});
const success = v.object({
  status: v.literal('success'),
  warnings: v.nullish(v.array(v.string()), []),
  data: v.variant('resultType', [
    v.object({ resultType: v.literal('vector'), result: v.nullish(v.array(series), []) }),
    v.object({ resultType: v.literal('scalar'), result: sample }),
    v.object({ resultType: v.picklist(['matrix', 'string']) }),
  ]),
});
const refusal = v.object({ status: v.literal('error'), error: v.string() });

export type Series = v.InferOutput<typeof series>;

/** Makes a text from the server fit to show. */
type Show = (text: string) => string;

function faultOf({ status, location, body }: Reply, show: Show): string {
  if (status >= 300 && status < 400) {
    // The query of a sign-in page's URL holds tokens.
    const where = location === undefined ? '' : ` to ${show(location.replace(/[?#].*|(?<=\/\/)[^/]*@/gs, ''))}`;
    return `redirects${where}, and no redirect is followed; give the final address as \`url\``;
  }
  if (status === 401 || status === 403) return `refused access (HTTP ${status}); check the metric's credentials`;
  const refused = v.safeParse(refusal, jsonIn(body));
  if (refused.success) return `refused the query: ${show(refused.output.error)}`;
  if (status === 404) return 'has no query API there (HTTP 404); check the path in `url`';
  if (status < 300) return 'did not answer as Prometheus does; check `url`';
  const said = body.trimStart().startsWith('<') ? '' : show(body);
  return `answered with HTTP ${status}${said && `: ${said}`}`;
}

/** A scalar is given as one series. */
export function seriesIn(reply: Reply, show: Show): Series[] {
  const answer = v.safeParse(success, reply.status < 300 ? jsonIn(reply.body) : undefined);
  if (!answer.success) throw Failure.of(faultOf(reply, show));
  const { data, warnings } = answer.output;
  // Those of the query engine are about style. Any other says that some storage did not answer, so a sum is too low.
  const gap = warnings.find((warning) => !/^PromQL (info|warning)/.test(warning));
  if (gap !== undefined) throw Failure.of(`gave an answer that may be partial: ${show(gap)}`);
  if (data.resultType === 'vector') return data.result;
  if (data.resultType === 'scalar') return [{ metric: {}, value: data.result }];
  throw Failure.of(
    data.resultType === 'string'
      ? 'gave a string, where a number is needed'
      : 'gave a range of samples; reduce it to one, as with `avg_over_time(…)`',
  );
}

/** The one number among these, and the time at which the query was evaluated. */
export function soleSample(all: readonly Series[], show: Show): { value: number; seconds: number } {
  const [first, second] = all;
  if (!first) throw Failure.of('has no series for the query');
  if (second) {
    const label = Object.keys({ ...first.metric, ...second.metric }).find(
      (one) => first.metric[one] !== second.metric[one],
    );
    const differing = label === undefined ? '' : `, which differ in ${quoted(show(label))}`;
    throw Failure.of(`gave ${counted(all.length, 'series', 'series')}${differing}; select one, or aggregate them`);
  }
  if (first.histogram !== undefined)
    throw Failure.of('gave a native histogram; take a number from it, as with `histogram_quantile(…)`');
  if (!first.value) throw Failure.of('gave a series without a value');
  const [seconds, text] = first.value;
  const value = finiteNumberIn(text);
  if (value === undefined) throw Failure.of(`gave ${quoted(show(text))}, which is no finite number`);
  return { value, seconds };
}
