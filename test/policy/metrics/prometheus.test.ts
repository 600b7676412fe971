import { getEventListeners, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith } from '../../support/folders.js';
import { contextOf, query, readAll, readOne, sampleOf, serve, success } from './read.js';

const PATIENTLY = { timeout: 30_000 };
const unknown = (reason) => ({ unknown: expect.stringMatching(reason) });
const distinct = (url, count) => Array.from({ length: count }, (_, index) => query(url, String(index)));

describe('requests', () => {
  test.each([
    ['', '/api/v1/query'],
    ['/prom//', '/prom/api/v1/query'],
    ['/api/v1', '/api/v1/query'],
    ['/prom/api/v1/query/', '/prom/api/v1/query'],
  ])('the path %j leads to %s', async (given, path) => {
    const { url, requests } = await serve();
    const text = '1 + 2 # &time=0 é';
    expect(await readOne(query(`${url}${given}?tenant=a#top`, text))).toEqual({ value: 1 });
    expect(requests).toEqual([{ method: 'GET', path, form: { tenant: 'a', query: text, timeout: '60000ms' } }]);
  });

  test('a long `maxAge` widens the lookback of both queries, and the second is for the instant of the first', async () => {
    const sample = sampleOf(1);
    const { url, requests } = await serve(() => success('scalar', sample));
    await readOne(query(url, 'up', { maxAgeMs: 900_000 }));
    expect(requests.map(({ form }) => form)).toMatchObject([
      { lookback_delta: '900000ms' },
      { lookback_delta: '900000ms', time: String(sample[0]) },
    ]);
  });

  test('a token is read anew each round', async () => {
    const { url, requests } = await serve();
    const directory = folderWith();
    const context = contextOf(directory);
    const metric = query(url, '1', { credentials: { token: { secret: { file: 'token' } } } });
    const withToken = (token) => (writeFileSync(join(directory, 'token'), token), readOne(metric, context));
    expect(await readOne(metric, context)).toEqual(unknown(/cannot read .*token/));
    expect(await withToken('\n')).toEqual(unknown(/`token` is empty/));
    expect(await withToken('one\nx-injected: 1')).toEqual(unknown(/^its `token` must be one word[^:]*$/));
    for (const token of ['\uFEFFfirst \r\n', 'second']) expect(await withToken(token)).toEqual({ value: 1 });
    expect(requests.map(({ authorization }) => authorization)).toEqual(['Bearer first', 'Bearer second']);
  });

  test('a redirect is not followed', async () => {
    const other = await serve();
    const { url } = await serve((_, response) => response.writeHead(307, { location: `${other.url}/in?code=1` }).end());
    expect(await readOne(query(url, '1', { credentials: { token: 'hunter2' } }))).toEqual(
      unknown(`redirects to ${other.url}/in, `),
    );
    expect(other.requests).toEqual([]);
  });

  test.each([{ token: 'hunter2' }, { username: 'sf', password: { secret: { env: 'P' } } }])(
    'a server that repeats %j does not get it into the reason',
    async (credentials) => {
      const { url } = await serve(({ authorization }, response) =>
        response.writeHead(500).end(`bad\n${authorization}`),
      );
      expect(await readOne(query(url, '1', { credentials }), contextOf('/', { P: 'hunter2' }))).toEqual(
        unknown(/HTTP 500: bad (Bearer |Basic c2Y6)\(secret\)$/),
      );
    },
  );
});

describe('answers', () => {
  test.each([
    [200, success('vector', [{ metric: {}, histogram: [1, { count: '1' }] }]), /native histogram/],
    [200, success('vector', [{ metric: {} }]), /without a value/],
    [200, success('vector', null), /no series/],
    [200, success('scalar', sampleOf('')), /no finite number/],
    [200, success('scalar', sampleOf(1, 3600)), /stale answer/],
    [200, success('scalar', sampleOf(1), { warnings: ['remote read: down'] }), /may be partial: remote read: down/],
    [200, success('scalar', [1, null]), /did not answer as Prometheus does/],
    [200, '<html>Sign in</html>', /did not answer as Prometheus does/],
    [200, '', /did not answer as Prometheus does/],
    [200, ' '.repeat(5 * 2 ** 20), /more than 4 MiB/],
    [502, '<html>Bad gateway</html>', /HTTP 502$/],
    [500, success('scalar', sampleOf(1)), /HTTP 500/],
    [503, '{"status":"error","error":"query timed out"}', /refused the query: query timed out/],
  ])('answer %# is unknown', async (status, body, reason) => {
    const { url } = await serve((_, response) => response.writeHead(status).end(body));
    expect(await readOne(query(url))).toEqual(unknown(reason));
  });

  test("the engine's remarks on a query do not spoil its value", async () => {
    const { url } = await serve(() => success('scalar', sampleOf(0), { warnings: ['PromQL info: not a counter'] }));
    expect(await readOne(query(url))).toEqual({ value: 0 });
  });

  test.each([
    [400, { value: 7 }],
    [503, unknown(/HTTP 503/)],
  ])('if the question of age gets HTTP %i, the reading is %j', async (status, reading) => {
    const { url } = await serve(({ form }, response) =>
      form.query === 'up' ? success('scalar', sampleOf(7)) : response.writeHead(status).end(),
    );
    expect(await readOne(query(url, 'up', { maxAgeMs: 60_000 }))).toEqual(reading);
  });
});

describe('connections', () => {
  test.each([
    ['is silent', () => undefined, 50, /did not answer within 50 ms/],
    ['stalls', (_, response) => response.write('{'), 200, /did not answer within 200 ms/],
    ['hangs up', (_, response) => response.destroy(), 60_000, /closed the connection/],
    ['breaks off', (_, response) => response.write('{', () => response.destroy()), 60_000, /closed the connection/],
  ])('a server that %s leaves no socket', async (_, answer, timeoutMs, reason) => {
    const { url, sockets } = await serve(answer);
    expect(await readOne(query(url, '1', { timeoutMs }))).toEqual(unknown(reason));
    await vi.waitFor(() => expect(sockets.size).toBe(0), PATIENTLY);
  });

  test('a server without TLS, and one that is gone, are told apart', async () => {
    const { url, server } = await serve();
    expect(await readOne(query(url.replace('http', 'https')))).toEqual(unknown(/is it `http:\/\/`/));
    await once(server.close(), 'close');
    expect(await readOne(query(url))).toEqual({ unknown: `${url} cannot be reached: connection refused` });
  });

  test('a kept connection that the server drops is made again', async () => {
    const { url, requests } = await serve((_, response) =>
      requests.length === 2 ? response.destroy() : success('scalar', sampleOf(1)),
    );
    expect(await readOne(query(url, 'up'))).toEqual({ value: 1 });
  });

  test('a server that hangs gets 8 queries and holds up no other, until the signal ends all', async () => {
    const [silent, sound] = [await serve(() => undefined), await serve()];
    const stop = new AbortController();
    const readings = readAll(
      [...distinct(silent.url, 100), ...distinct(sound.url, 20)],
      contextOf('/', {}, stop.signal),
    );
    await vi.waitFor(() => expect([silent.requests.length, sound.requests.length]).toEqual([8, 20]), PATIENTLY);
    expect(getEventListeners(stop.signal, 'abort')).toHaveLength(1);
    stop.abort();
    expect((await readings).slice(0, 100)).toEqual(Array(100).fill(unknown(/sf is stopping/)));
    expect(silent.requests).toHaveLength(8);
  });

  test('a metric that has waited a minute for its turn is not read', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const { url } = await serve(() => (vi.advanceTimersByTime(61_000), success('scalar', sampleOf(1))));
    expect(await readAll(distinct(url, 9))).toEqual([...Array(8).fill({ value: 1 }), unknown(/took over 60 s/)]);
  });

  test('many rounds leave no listener, timer or socket', async () => {
    const { url, sockets, requests } = await serve();
    const context = contextOf();
    const warnings = vi.spyOn(process, 'emitWarning');
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void (vi.useRealTimers(), warnings.mockRestore()));
    const metrics = [...distinct(url, 100), ...distinct(url, 100)];
    for (let round = 0; round < 5; round++)
      expect(await readAll(metrics, context)).toEqual(metrics.map(() => ({ value: 1 })));
    expect([requests.length, vi.getTimerCount(), getEventListeners(context.signal, 'abort')]).toEqual([500, 0, []]);
    expect(warnings).not.toHaveBeenCalled();
    vi.useRealTimers();
    await vi.waitFor(() => expect(sockets.size).toBe(0), PATIENTLY);
  });
});
