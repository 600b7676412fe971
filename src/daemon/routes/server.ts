import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';
import { messageOf, printable } from '../../diagnostics/index.js';
import { whyUnhealthy, whyUnready } from './health.js';
import type { Knowledge } from './messages.js';
import { METRICS_TYPE, metricsText } from './metrics.js';
import { CONTENT_POLICY, statusPage } from './page/page.js';

const REQUEST_MS = 10_000;
const IDLE_MS = 30_000;
const MOST_CONNECTIONS = 512;
const SMALLEST_TO_COMPRESS = 4096;

interface Answer {
  readonly code: number;
  readonly type: string;
  readonly body: string;
}

const plain = (code: number, text: string): Answer => ({
  code,
  type: 'text/plain; charset=utf-8',
  body: `${printable(text)}\n`,
});
const probe = (whyNot: string | undefined): Answer => (whyNot === undefined ? plain(200, 'ok') : plain(503, whyNot));

const ROUTES = new Map<string, (knowledge: Knowledge) => Answer | Promise<Answer>>([
  ['/', (knowledge) => ({ code: 200, type: 'text/html; charset=utf-8', body: statusPage(knowledge, Date.now()) })],
  ['/healthz', (knowledge) => probe(whyUnhealthy(knowledge))],
  ['/readyz', (knowledge) => probe(whyUnready(knowledge))],
  ['/metrics', async (knowledge) => ({ code: 200, type: METRICS_TYPE, body: await metricsText(knowledge) })],
  [
    '/status',
    ({ status }) => ({
      code: status ? 200 : 503,
      type: 'application/json',
      body: `${JSON.stringify(status ?? { version: 1, role: 'starting' })}\n`,
    }),
  ],
]);

async function answerTo({ method, url = '' }: IncomingMessage, know: () => Knowledge): Promise<Answer> {
  const route = ROUTES.get(url.replace(/\?.*/s, ''));
  if (!route) return plain(404, `there is no such route; there are ${[...ROUTES.keys()].join(' ')}`);
  if (method !== 'GET' && method !== 'HEAD') return plain(405, 'the routes are read-only; use GET or HEAD');
  try {
    return await route(know());
  } catch (thrown) {
    return plain(500, `this is a fault in sf; please report it: ${messageOf(thrown)}`);
  }
}

function reply(request: IncomingMessage, response: ServerResponse, { code, type, body }: Answer): void {
  const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(request.headers['accept-encoding'] ?? '');
  const compress = takesGzip && body.length >= SMALLEST_TO_COMPRESS;
  const bytes = compress ? gzipSync(body, { level: 1 }) : Buffer.from(body);
  response.writeHead(code, {
    'Content-Type': type,
    'Content-Length': bytes.length,
    ...(compress && { 'Content-Encoding': 'gzip' }),
    ...(code === 405 && { Allow: 'GET, HEAD' }),
    'Cache-Control': 'no-store',
    'Content-Security-Policy': CONTENT_POLICY,
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  });
  // Node leaves the body out for HEAD.
  response.end(bytes);
}

export function routesServer(know: () => Knowledge): Server {
  const limits = { headersTimeout: REQUEST_MS, requestTimeout: REQUEST_MS, connectionsCheckingInterval: 1000 };
  const server = createServer(limits, (request, response) => {
    void answerTo(request, know).then((answer) => reply(request, response, answer));
  });
  server.maxConnections = MOST_CONNECTIONS;
  return server.setTimeout(IDLE_MS);
}
