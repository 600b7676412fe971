// A throw-away Prometheus, which scrapes the values that a test sets.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Another process may take the free port before the server does. */
const ATTEMPTS = 5;
const PATIENCE_MS = 50_000;
/** It counts the calls of `set`, so that one can tell when a scrape has seen the last of them. */
const VERSION = 'sf_test_version';

export const LOGIN = { username: 'sf', password: 'open sesame' };
const BCRYPT_OF_PASSWORD = '$2b$04$abcdefghijklmnopqrstuu/LVz6MZlItEy42I2juLihZ66HnQx/cy';

const hasPrometheus = spawnSync('prometheus', ['--version']).status === 0;
/** For `describe.skipIf`. If `SF_REQUIRE_PEERS` is 1 nothing is skipped, and `startPrometheus` fails instead. */
export const skipPrometheus = !hasPrometheus && process.env.SF_REQUIRE_PEERS !== '1';

async function listening(server: ReturnType<typeof createServer>) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

async function freeAddress() {
  const server = createServer();
  const address = await listening(server);
  await once(server.close(), 'close');
  return address;
}

function launch(folder: string, address: string) {
  // Debian's build would otherwise keep its data in /var/lib/prometheus.
  const paths = ['--config.file=main.json', '--web.config.file=web.json', '--storage.tsdb.path=data'];
  const args = [...paths, `--web.listen-address=${address}`];
  const child = spawn('prometheus', args, {
    cwd: folder,
    env: { PATH: process.env.PATH },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(child, 'close').finally(() => process.off('exit', kill));
  const server = {
    url: `http://${address}`,
    log: '',
    hasEnded: () => child.exitCode !== null,
    stop: () => (kill(), ended),
  };
  child.stderr.on('data', (chunk) => (server.log += chunk));
  return server;
}

/**
 * Resolves once data flows. With `login`, the server demands `LOGIN`.
 *
 * `set('load{vm="db"}', 90)` resolves once a query sees that value; undefined removes the series. With `time`, in
 * milliseconds, the sample bears that time for good, and so grows old. `stop` ends the server and removes its data.
 */
export async function startPrometheus({ login = false } = {}) {
  if (!hasPrometheus) throw new Error("there is no Prometheus here; install Debian's package `prometheus`");
  const samples = new Map<string, string>();
  let version = 0;
  const exporter = createServer((_, response) => {
    response.setHeader('content-type', 'text/plain; version=0.0.4');
    response.end([...samples, [VERSION, version]].map((sample) => `${sample.join(' ')}\n`).join(''));
  });
  const folder = mkdtempSync(join(tmpdir(), 'sf-prometheus-'));
  const write = (name: string, content: object) => writeFileSync(join(folder, name), JSON.stringify(content));
  write('web.json', login ? { basic_auth_users: { [LOGIN.username]: BCRYPT_OF_PASSWORD } } : {});
  write('main.json', {
    global: { scrape_interval: '1s', scrape_timeout: '1s' },
    scrape_configs: [{ job_name: 'test', static_configs: [{ targets: [await listening(exporter)] }] }],
  });
  let server = launch(folder, await freeAddress());

  const headers = { authorization: `Basic ${btoa(`${LOGIN.username}:${LOGIN.password}`)}` };
  /** False if the server has ended. */
  async function scraped(wanted: number) {
    for (const end = Date.now() + PATIENCE_MS; !server.hasEnded(); await sleep(100)) {
      if (Date.now() > end) throw new Error(`Prometheus scrapes nothing:\n${server.log}`);
      if (!server.log.includes('Server is ready')) continue;
      const answer = await fetch(`${server.url}/api/v1/query?query=${VERSION}`, { headers })
        .then((response) => response.json())
        .catch(() => undefined);
      if (Number(answer?.data?.result[0]?.value[1]) >= wanted) return true;
    }
    return false;
  }
  async function set(name: string, value: number | string | undefined, time?: number) {
    if (value === undefined) samples.delete(name);
    else samples.set(name, time === undefined ? `${value}` : `${value} ${time}`);
    if (!(await scraped(++version))) throw new Error(`Prometheus has ended:\n${server.log}`);
  }
  async function stop() {
    await server.stop();
    exporter.close().closeAllConnections();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  try {
    for (let attempt = 1; !(await scraped(0)); attempt++) {
      if (attempt === ATTEMPTS) throw new Error(`Prometheus did not start:\n${server.log}`);
      server = launch(folder, await freeAddress());
    }
  } catch (thrown) {
    await stop();
    throw thrown;
  }
  return { url: server.url, set, stop };
}
