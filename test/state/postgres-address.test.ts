// Reaching the server, and keeping its password to ourselves.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chmodSync, chownSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openStateStore } from '../../src/state/index.js';
import { parseAddress } from '../../src/state/postgres/address.js';
import { folderWith } from '../support/folders.js';
import { skipPostgres } from '../support/postgres.js';
import { cluster } from './cluster.js';
import { stateOf, storeAt } from './scratch.js';

const PASSWORD = 'hunter2 /?&%@:#+é';

const read = (url) => openStateStore(url, 'shop').read();
const problemOf = (url) => read(url).then(expect.unreachable, (thrown) => JSON.stringify(thrown.problems));

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['postgresql://ann:p%40ss@db:6432/my%20db', { user: 'ann', password: 'p@ss', port: 6432, database: 'my db' }],
  ['postgres://ann@corp:p@s#s:+@[::1]/sf\n', { user: 'ann@corp', password: 'p@s#s:+', host: '::1' }],
  ['postgres://%2Frun%2Fpg/sf?sslmode=require', { host: '/run/pg', sslMode: 'disable' }],
  [
    'postgres:///sf?user=a@b&password=x=y+&ssl=true',
    { host: 'env', user: 'a@b', password: 'x=y+', sslMode: 'require' },
  ],
  ['postgres://ann@', { host: 'env', port: 5432, password: 'env', database: 'ann', sslMode: 'prefer' }],
])('%j is read as meant', (url, address) => {
  expect(parseAddress(url, { PGHOST: 'env', PGPASSWORD: 'env' })).toMatchObject(address);
});

test.each([
  'postgres:ann:hunter2@db/sf',
  'postgres://ann:hunter2',
  'postgres://ann:hunter2/x@db/sf',
  'postgres://ann:12/hunter2@db/sf',
  'postgres://ann:x@hunter2/x@db/sf',
  'postgres://ann:12?hunter2@db/sf',
  'postgres://ann:hunter2%zz@db/sf',
  'postgres://ann:hunter2@db:99999/sf',
  'postgres://ann:hunter2@one,two/sf',
  'postgres://db/sf&password=hunter2',
  'postgres://db;password=hunter2',
  'postgres://db/sf?user=ann?password=hunter2',
  'postgres://db/sf?password=x&hunter2=y',
  'postgres://db/sf?sslmode=hunter2',
])('%s is refused without a word of its password', (url) => {
  const problems = expect.toSatisfy((found) => !JSON.stringify(found).includes('hunter2'));
  expect(() => parseAddress(url, {})).toThrow(expect.objectContaining({ name: 'Failure', problems }));
});

test('a port that never answers, or refuses, is named', async () => {
  const mute = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(mute, 'listening');
  const url = `postgres://ann:hunter2@127.0.0.1:${mute.address().port}/sf?connect_timeout=1`;
  const start = `cannot connect to the database \`sf\` at 127.0.0.1:${mute.address().port}`;
  await expect(read(url)).rejects.toThrow(`${start}: no answer in 1s`);
  await once(mute.close(), 'close');
  await expect(read(url)).rejects.toThrow(`${start}: connection refused`);
});

describe.skipIf(skipPostgres)('with a server', () => {
  const { scratch, server } = cluster();
  const urlFor = (login, rest = '') => `postgres://${login}@127.0.0.1:${server().port}/postgres${rest}`;
  const data = (name) => join(server().folder, 'data', name);
  const psql = (text) => execFileSync('psql', ['-Xq', server().url, '-c', text]);
  const reload = async (hasTakenEffect) => {
    psql('SELECT pg_reload_conf()');
    await vi.waitFor(hasTakenEffect, 60_000);
  };

  beforeAll(async () => {
    psql(`CREATE ROLE ann LOGIN PASSWORD '${PASSWORD}'; CREATE ROLE plain LOGIN`);
    const rules = ['host all sf all trust', 'hostnossl all plain all trust', 'host all ann all scram-sha-256'];
    writeFileSync(data('pg_hba.conf'), [...rules, 'local all all scram-sha-256'].join('\n'));
    await reload(() => expect(read(urlFor('ann:wrong'))).rejects.toThrow());
  });

  test('the password may be in the URL, in a parameter, in PGPASSWORD or in the password file', async () => {
    const warned = vi.spyOn(process, 'emitWarning');
    onTestFinished(() => warned.mockRestore());
    const file = join(
      folderWith({ pgpass: `localhost:*:*:ann:${PASSWORD}\n127.0.0.1:*:*:ann:${PASSWORD}\n` }),
      'pgpass',
    );
    chmodSync(file, 0o600);
    const socket = `postgres://ann@/postgres?host=${server().folder}&port=${server().port}`;
    const escaped = encodeURIComponent(PASSWORD);
    for (const [url, env] of [
      [urlFor(`ann:${escaped}`), { PGPASSWORD: 'wrong' }],
      [urlFor('ann', `?password=${escaped}`), {}],
      [urlFor('ann'), { PGPASSWORD: PASSWORD }],
      [urlFor('ann'), { PGPASSWORD: undefined, PGPASSFILE: file }],
      [socket, { PGPASSWORD: undefined, PGPASSFILE: file }],
    ]) {
      for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
      expect(await read(url)).toEqual(stateOf({}));
      vi.unstubAllEnvs();
    }
    expect(warned).not.toHaveBeenCalled();
  });

  test.each([
    ['ann:hunter2', '', /password authentication failed.*PGPASSWORD/],
    ['ann', '?password=hunter2', /password authentication failed/],
    ['ann', '', /needs a password for `ann`.*pgpass/],
    ['bob:hunter2', '', /no pg_hba.conf entry.*the role `bob`/],
    ['sf:hunter2', '?dbname=nope', /does not exist.*createdb nope/],
    ['sf:hunter2', '?sslmode=require', /does not support SSL.*lower `sslmode`/],
    ['sf:hunter2', '?sslmode=verify-ca', /needs the certificate.*sslrootcert/],
    ['sf:hunter2', '?sslrootcert=nope.crt', /cannot read nope.crt/],
  ])('%s%s fails with its cause and a way out', async (login, rest, expected) => {
    for (const name of ['PGPASSWORD', 'PGPASSFILE']) vi.stubEnv(name, undefined);
    vi.stubEnv('HOME', folderWith());
    const problem = await problemOf(urlFor(login, rest));
    expect(problem).toMatch(expected);
    expect(problem).not.toContain('hunter2');
  });

  test('`sslmode` means what it does to psql', async () => {
    const { location, sql } = await scratch();
    const selfSigned = (name) => {
      const files = ['-keyout', data(`${name}.key`), '-out', data(`${name}.crt`)];
      const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];
      execFileSync('openssl', ['req', '-x509', ...key, '-subj', '/CN=localhost', ...files], { stdio: 'ignore' });
      return `sslrootcert=${data(`${name}.crt`)}`;
    };
    const [trusted, stranger] = [selfSigned('server'), selfSigned('stranger')];
    const { uid, gid } = statSync(data('.'));
    chownSync(data('server.key'), uid, gid);
    appendFileSync(data('postgresql.conf'), 'ssl = on\n');
    await reload(() => read(`${location}?sslmode=require`));

    const encrypts = async (query) => {
      const name = `by-${Buffer.from(query).toString('hex').slice(0, 50)}`;
      const locked = await storeAt(`${location}?${query}&application_name=${name}`).lock();
      const sessions = 'pg_stat_ssl JOIN pg_stat_activity USING (pid)';
      const [{ ssl }] = await sql(`SELECT ssl FROM ${sessions} WHERE application_name = $1`, [name]);
      await locked.release();
      return ssl;
    };
    for (const query of ['sslmode=disable', 'sslmode=allow']) expect(await encrypts(query)).toBe(false);
    for (const query of [
      '',
      'sslmode=require',
      `sslmode=verify-ca&${trusted}`,
      `sslmode=verify-full&host=localhost&${trusted}`,
    ])
      expect(await encrypts(query)).toBe(true);
    for (const query of [
      'sslmode=verify-full',
      `sslmode=verify-full&${trusted}`,
      `sslmode=require&${stranger}`,
      'sslrootcert=system',
    ])
      expect(await problemOf(`${location}?${query}`)).toMatch(/certificate.*check `sslmode`/);
    expect(await read(urlFor('plain'))).toEqual(stateOf({}));
    expect(await read(urlFor(`ann:${encodeURIComponent(PASSWORD)}`, '?sslmode=require'))).toEqual(stateOf({}));
  });
});
