import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { LOGIN, skipPrometheus, startPrometheus } from '../../support/prometheus.js';
import { query, readOne } from './read.js';

describe.skipIf(skipPrometheus)('a real Prometheus', () => {
  let server;
  beforeAll(async () => {
    server = await startPrometheus({ login: true });
    const earlier = Date.now() - 100_000;
    await Promise.all([
      server.set('cpu{host="h1"}', 0.25),
      server.set('cpu{host="h2"}', 0.5),
      server.set('memory{host="h1"}', 2),
      server.set('queue{name="live"}', 3),
      server.set('queue{name="stuck"}', 4, earlier),
      server.set('old', 5, earlier),
    ]);
  });
  afterAll(() => server?.stop());

  const read = (text, more = {}) => readOne(query(server.url, text, { credentials: LOGIN, maxAgeMs: 60_000, ...more }));

  test.each([
    ['cpu{host="h1"}', 0.25],
    ['sum by (job) (cpu) # all', 0.75],
    ['1 - 1', 0],
    ['max(avg_over_time(cpu[1h]))', 0.5],
    ['sum({host="h1"})', 2.25],
    ['sum(rate(errors[1h])) or vector(0)', 0],
    ['absent(errors)', 1],
    ['queue{name="live"}', 3],
    ['sum(last_over_time(queue[1h]))', 7],
    ['old offset 10s', 5],
    [`cpu{host=~"h1|${'x'.repeat(20_000)}"}`, 0.25],
  ])('query %# has a value', async (text, value) => {
    expect(await read(text)).toEqual({ value });
  });

  test.each([
    ['nope', /no series/],
    ['cpu', /2 series, which differ in `host`/],
    ['scalar(cpu)', /`NaN`/],
    ['vector(1) / 0', /`\+Inf`/],
    ['old[1h]', /range of samples/],
    ['"text"', /a string/],
    ['sum(', /refused the query: .*parse error/],
    ['cpu + on (job) cpu', /refused the query: .*many-to-many/],
  ])('%s is unknown', async (text, reason) => {
    expect(await read(text)).toEqual({ unknown: expect.stringMatching(reason) });
  });

  test.each([
    ['old', /`old`: it is \d{3}/],
    ['scalar(old) * 2', /`old`/],
    ['sum(queue)', /`queue`/],
    ['sum(cpu) + on () old', /`old`/],
    ['{__name__="old"}', /it is \d{3}/],
    ['sum({__name__=~"old|cpu"})', /older than `maxAge` \(60 s\)/],
    ['avg_over_time(old[1h])', /`old`: they are older/],
    ['max_over_time(sum(old)[1h:10s])', /`old`: they are older/],
  ])('%s is stale, unless `maxAge` allows it', async (text, reason) => {
    expect(await read(text)).toEqual({ unknown: expect.stringMatching(reason) });
    expect(await read(text, { maxAgeMs: 600_000 })).toEqual({ value: expect.any(Number) });
  });

  test('a value follows its series, and is unknown once that has gone', async () => {
    for (const value of [90, 0]) {
      await server.set('load', value);
      expect(await read('load')).toEqual({ value });
    }
    await server.set('load', undefined);
    expect(await read('load')).toEqual({ unknown: expect.stringContaining('no series') });
  });

  test('a wrong password and a wrong path are named', async () => {
    expect((await read('1', { credentials: { ...LOGIN, password: 'wrong' } })).unknown).toContain('HTTP 401');
    expect((await read('1', { url: `${server.url}/nope` })).unknown).toContain('HTTP 404');
  });
});
