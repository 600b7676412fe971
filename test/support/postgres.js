// A throw-away PostgreSQL cluster, for tests and benchmarks.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const DEBIAN = '/usr/lib/postgresql';
const SETTINGS = ['fsync=off', 'shared_buffers=16MB', 'dynamic_shared_memory_type=mmap', 'lc_messages=C'];
/** Another process may take the free port before the server does. */
const ATTEMPTS = 5;

const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
const programs = [
  ...versions.map((version) => join(DEBIAN, version, 'bin')),
  ...(process.env.PATH ?? '').split(delimiter),
].find((folder) => ['initdb', 'postgres'].every((name) => existsSync(join(folder, name))));

export const hasPostgres = programs !== undefined;
/** For `describe.skipIf`. If `SF_REQUIRE_PEERS` is 1 nothing is skipped, and `startPostgres` fails instead. */
export const skipPostgres = !hasPostgres && process.env.SF_REQUIRE_PEERS !== '1';

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
  return { uid, gid };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Resolves with the server once it is ready, or with its log if it ends first. */
function launch(folder, port, options) {
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', folder, ...SETTINGS.flatMap((each) => ['-c', each])];
  const server = spawn(join(programs, 'postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  return new Promise((resolve, reject) => {
    let log = '';
    server.on('error', reject).on('close', () => resolve({ log }));
    server.stderr.on('data', function watch(chunk) {
      log += chunk;
      if (!log.includes('ready to accept connections')) return;
      server.stderr.off('data', watch).resume();
      resolve({ server });
    });
  });
}

/**
 * `url` is for the superuser `sf`, who needs no password. `folder` has the Unix socket, and the cluster in `data`.
 * `stop` ends the server and removes the folder.
 */
export async function startPostgres() {
  if (!hasPostgres) throw new Error("there is no PostgreSQL server here; install Debian's package `postgresql`");
  const folder = mkdtempSync(join(tmpdir(), 'sf-pg-'));
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  try {
    const options = { ...account(), cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
    if (options.uid) chownSync(folder, options.uid, options.gid);
    const initdb = ['-D', 'data', '-U', 'sf', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
    await promisify(execFile)(join(programs, 'initdb'), initdb, options);
    for (let attempt = 1; ; attempt++) {
      const port = await freePort();
      const { server, log } = await launch(folder, port, options);
      if (!server && attempt === ATTEMPTS) throw new Error(`PostgreSQL did not start:\n${log}`);
      if (!server) continue;
      const ended = once(server, 'exit');
      const shutDown = () => server.kill('SIGQUIT');
      process.once('exit', shutDown);
      const stop = async () => {
        process.off('exit', shutDown);
        shutDown();
        await ended;
        remove();
      };
      return { url: `postgres://sf@127.0.0.1:${port}/postgres`, port, folder, stop };
    }
  } catch (thrown) {
    remove();
    throw thrown;
  }
}
