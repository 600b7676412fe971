import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { routesServer } from '../../../src/daemon/routes/server.js';
import { scriptFile } from '../../ui/daemon/script.js';
import { largeStatus, status } from '../../ui/daemon/statuses.js';
import { served } from './served.js';

const ROUTES = ['/', '/healthz', '/readyz', '/metrics', '/status'];
const round = (outcome, error = undefined) => ({ ...status().lastRound, outcome, error });

test('every route answers GET and HEAD, whatever the query, and nothing else', async () => {
  const { get } = await served(status());
  for (const route of ROUTES) {
    expect(await get(`${route}?a=/b`)).toMatchObject({ code: 200, text: expect.stringMatching(/./) });
    expect(await get(route, { method: 'HEAD' })).toMatchObject({ code: 200, text: '' });
    const { code, headers } = await get(route, { method: 'POST', body: 'x' });
    expect([code, headers.get('allow')]).toEqual([405, 'GET, HEAD']);
  }
  for (const path of ['/nope', '/status/', '//', '/%', '/constructor']) expect((await get(path)).code).toBe(404);
});

test('before the first status it is healthy, and not ready', async () => {
  const { get } = await served();
  expect(await Promise.all(ROUTES.map(async (route) => (await get(route)).code))).toEqual([200, 200, 503, 200, 503]);
});

test('/status is the last status, without what has gone from it', async () => {
  const { get, show } = await served();
  const first = largeStatus();
  for (let step = 0; step < 1000; step++) show({ ...first, activity: `step ${step}` });
  expect(JSON.parse((await get('/status')).text)).toEqual({ ...first, activity: 'step 999' });
  show(first);
  expect(JSON.parse((await get('/status')).text)).toEqual(first);
});

test('a large answer is compressed for those who ask', async () => {
  const { get } = await served(largeStatus());
  const encoding = async (accepted) =>
    (await get('/status', { headers: { 'accept-encoding': accepted } })).headers.get('content-encoding');
  expect(await Promise.all(['br, gzip;q=0.5', 'gzip;q=0', 'identity'].map(encoding))).toEqual(['gzip', null, null]);
});

test('/readyz follows the rounds and the role', async () => {
  const { get, show } = await served();
  for (const [more, code, text] of [
    [{ lastRound: undefined }, 503, 'no round has ended yet'],
    [{ lastRound: undefined, role: 'standby' }, 200, 'ok'],
    [{ lastRound: round('busy') }, 200, 'ok'],
    [{ lastRound: round('failed', 'no state') }, 503, 'the last round failed: no state'],
    [{ model: { ...status().model, error: 'a broken edit' } }, 200, 'ok'],
    [{ role: 'stopping' }, 503, 'the daemon is stopping'],
  ]) {
    show(status(more));
    expect(await get('/readyz')).toMatchObject({ code, text: `${text}\n` });
    expect((await get('/healthz')).code).toBe(200);
  }
});

test('/healthz fails once the main thread has been silent for five minutes', async () => {
  let silentMs = 299_000;
  const server = routesServer(() => ({ status: status(), silentMs, heapBytes: 1 })).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const get = (route) => fetch(`http://127.0.0.1:${server.address().port}${route}`);
  expect((await get('/healthz')).status).toBe(200);
  silentMs = 300_000;
  expect([(await get('/healthz')).status, (await get('/readyz')).status]).toEqual([503, 503]);
  expect(await (await get('/')).text()).toContain('stuck for 5 min');
});

test('the routes answer, with the last status, while the main thread is blocked', async () => {
  const { url, show } = await served(status());
  show(status({ activity: 'planning' }));
  const client = 'fetch(process.argv[1]).then((response) => response.text()).then(console.log)';
  const text = execFileSync(process.execPath, ['-e', client, `${url}/status`], { encoding: 'utf8', timeout: 60_000 });
  expect(JSON.parse(text).activity).toBe('planning');
});

test('a port that is taken is a failure with a way out', async () => {
  const { port } = await served();
  await expect(served(undefined, { port })).rejects.toMatchObject({
    name: 'Failure',
    problems: [
      {
        message: `cannot listen on 127.0.0.1:${port}: address already in use`,
        hint: expect.stringContaining('another port'),
      },
    ],
  });
});

test('closing ends a request that is half sent, and frees the port', async () => {
  const { port, close } = await served(status());
  const socket = connect(port, '127.0.0.1').on('error', () => undefined);
  const ended = new Promise((resolve) => socket.resume().on('close', resolve));
  await once(socket, 'connect');
  socket.write('GET / HTTP/1.1\r\n');
  await close();
  await ended;
  expect((await (await served(undefined, { port })).get('/healthz')).code).toBe(200);
});

test('a thread that dies is reported, and comes back on its port with the status', async () => {
  const report = vi.fn();
  const started = once(process, 'worker');
  const { get, show } = await served(status(), { report });
  await (await started)[0].terminate();
  show(status({ activity: 'observing' }));
  const { text } = await vi.waitFor(() => get('/status'), { timeout: 60_000 });
  expect(JSON.parse(text)).toEqual(status({ activity: 'observing' }));
  expect(report.mock.calls).toEqual([[expect.objectContaining({ level: 'error', event: 'routes' })]]);
});

test.each(['', 'await routes.close();'])('the routes keep no process alive: %j', async (ending) => {
  const script = scriptFile(
    `const routes = await serve({ host: '127.0.0.1', port: 0 }); ${ending} console.log('done');`,
  );
  expect(await execa(process.execPath, [script], { timeout: 60_000 })).toMatchObject({ stdout: 'done', stderr: '' });
});
