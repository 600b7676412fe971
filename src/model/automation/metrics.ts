import * as v from 'valibot';
import { placeKey, type Span } from '../../diagnostics/index.js';
import type { DocumentPath, Json, Metric, Settings } from '../../fleet/index.js';
import type { FleetDocument } from '../document.js';
import { missingKeys } from '../shape/complaints.js';
import { readShape, type Read } from '../shape/read-shape.js';
import type { Report } from '../shape/report.js';
import { text, timeLimit, unchecked } from '../shape/values.js';
import { buildProgram, programEntries, textOrSecret } from './programs.js';

const TIMEOUT_MS = 10_000;
const MAX_AGE_MS = 300_000;
const CREDENTIALS = ['token', 'username', 'password'] as const;

const prometheus = v.strictObject({
  type: v.picklist(['prometheus']),
  url: text,
  query: text,
  token: v.optional(unchecked),
  username: v.optional(unchecked),
  password: v.optional(unchecked),
  timeout: v.optional(timeLimit),
  maxAge: v.optional(timeLimit),
});
const metricSchema = v.variant('type', [
  prometheus,
  v.strictObject({ type: v.picklist(['command']), ...programEntries }),
]);

export function buildMetrics(declarations: FleetDocument['metrics'], report: Report): Map<string, Metric> {
  const metrics = new Map<string, Metric>();
  const urls = new Urls(report);
  declarations?.forEach((data, name) => {
    const path = ['metrics', name];
    const fields = readShape(metricSchema, data, report, path);
    const timeoutMs = fields?.timeout ?? TIMEOUT_MS;
    if (fields?.type === 'command')
      metrics.set(name, { type: 'command', ...buildProgram(fields, path, report), timeoutMs });
    if (fields?.type !== 'prometheus') return;
    if (fields.url !== undefined) urls.check(fields.url, [...path, 'url']);
    if (fields.query?.trim() === '')
      report.error([...path, 'query'], '`query` is empty', { hint: 'write PromQL that gives one number' });
    const { url = '', query = '', maxAge: maxAgeMs = MAX_AGE_MS } = fields;
    const credentials = credentialsOf(fields, path, report);
    metrics.set(name, { type: 'prometheus', url: url.trim(), query, credentials, timeoutMs, maxAgeMs });
  });
  return metrics;
}

function credentialsOf(fields: Read<typeof prometheus>, path: DocumentPath, report: Report): Settings {
  const given = CREDENTIALS.filter((key) => key in fields);
  if (given.includes('token') && given.length > 1)
    report.error(path, '`token` cannot be given with `username` or `password`', {
      part: 'key',
      hint: 'keep the one way of signing in that the server takes',
    });
  else if (given.length === 1 && given[0] !== 'token')
    missingKeys(report, path, [given[0] === 'username' ? 'password' : 'username'], 'basic authentication needs both');
  if (typeof fields.username === 'string' && fields.username.includes(':'))
    report.error([...path, 'username'], '`username` cannot hold `:`', { hint: 'give the password as `password`' });
  const credentials: Record<string, Json> = {};
  for (const key of given)
    if (fields[key] !== undefined) credentials[key] = textOrSecret(fields[key], [...path, key], report) ?? '';
  return credentials;
}

/** By the text, since a `/`, `?` or `#` in a password makes a URL parse as something else. */
function holdsCredentials(url: string): boolean {
  const at = url.indexOf('@');
  const isInPath = /^\s*https?:\/\/(\[[^\]]*\]|[^/:\\]+)(:\d+)?\//i.test(url.slice(0, at));
  return at >= 0 && !isInPath;
}

/** Checks the URLs of servers. An error shows its line of the source, so there a password is struck out. */
class Urls {
  /** Many metrics may share one URL, and each of these holds a copy of its file. */
  private readonly struckOut = new Map<string, Span>();

  constructor(private readonly report: Report) {}

  check(typed: string, path: DocumentPath): void {
    if (holdsCredentials(typed))
      this.report.error(path, '`url` must not hold a user name or a password', {
        span: this.hidden(path),
        hint: 'give them as `username` and `password`, the latter as a `Secret`',
      });
    else if (!URL.canParse(typed) || !/^\s*https?:\/\//i.test(typed))
      this.report.error(path, '`url` must be an `http://` or `https://` address', {
        hint: 'write one such as "http://prometheus:9090"',
      });
  }

  private hidden(path: DocumentPath): Span | undefined {
    const span = this.report.locate(path);
    if (!span) return undefined;
    const known = this.struckOut.get(placeKey(span));
    if (known) return known;
    const { file, start, end } = span;
    const text = file.text.slice(0, start) + file.text.slice(start, end).replace(/./g, '*') + file.text.slice(end);
    const hidden = { file: { ...file, text }, start, end };
    this.struckOut.set(placeKey(span), hidden);
    return hidden;
  }
}
