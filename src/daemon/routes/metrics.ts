import { Counter, Gauge, prometheusContentType, Registry } from 'prom-client';
import type { Knowledge } from './messages.js';
import { familiesOf } from './metric-families.js';

export const METRICS_TYPE = prometheusContentType;

/** Each scrape has a registry of its own, so no series outlives its host or policy. */
export function metricsText(knowledge: Knowledge): Promise<string> {
  const registry = new Registry();
  for (const { name, help, samples } of familiesOf(knowledge)) {
    const known = samples.flatMap(([labels, value]) =>
      value === null || value === undefined || Number.isNaN(value) ? [] : [{ labels, value: Number(value) }],
    );
    // A metric without labels would read 0.
    if (!known[0]) continue;
    const options = { name: `sf_${name}`, help, labelNames: Object.keys(known[0].labels), registers: [registry] };
    if (name.endsWith('_total')) {
      const counter = new Counter(options);
      for (const { labels, value } of known) counter.inc(labels, value);
    } else {
      const gauge = new Gauge(options);
      for (const { labels, value } of known) gauge.set(labels, value);
    }
  }
  if (knowledge.status) registry.setDefaultLabels({ fleet: knowledge.status.fleet });
  return registry.metrics();
}
