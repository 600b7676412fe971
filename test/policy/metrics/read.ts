import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { readMetrics } from '../../../src/policy/metrics/index.js';
import { Secrets } from '../../../src/provider/index.js';

export const contextOf = (directory = '/', secrets = {}, signal = new AbortController().signal) => ({
  secrets: new Secrets(directory, secrets),
  environment: { PATH: process.env.PATH },
  signal,
});

export const script = (text, more = {}) => ({
  type: 'command',
  command: ['sh', '-c', text],
  env: {},
  directory: '/',
  timeoutMs: 60_000,
  ...more,
});

export const query = (url, text = 'vector(1)', more = {}) => ({
  type: 'prometheus',
  url,
  query: text,
  credentials: {},
  timeoutMs: 60_000,
  maxAgeMs: 300_000,
  ...more,
});

export const readAll = async (metrics, context = contextOf()) => [
  ...(await readMetrics(new Map(metrics.map((metric, index) => [`m${index}`, metric])), context)).values(),
];

export const readOne = async (metric, context = contextOf()) => (await readAll([metric], context))[0];

export const success = (resultType, result, more = {}) =>
  JSON.stringify({ status: 'success', data: { resultType, result }, ...more });

export const sampleOf = (value, secondsAgo = 0) => [Date.now() / 1000 - secondsAgo, String(value)];

/** A server on loopback for this test. `answer` gives a body, or undefined if it has seen to the response itself. */
export async function serve(answer = (): unknown => success('scalar', sampleOf(1))) {
  const requests = [];
  const sockets = new Set();
  const server = createServer(async (request, response) => {
    const { pathname: path, search } = new URL(request.url, 'http://mock');
    const form = Object.fromEntries(new URLSearchParams(`${search}&${(await request.toArray()).join('')}`));
    const asked = { method: request.method, path, form, authorization: request.headers.authorization };
    requests.push(asked);
    const body = await answer(asked, response);
    if (typeof body === 'string') response.end(body);
  });
  server.keepAliveTimeout = 0;
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests, sockets, server };
}
