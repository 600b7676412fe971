// A `postgres://` URL and the PG… variables, read as psql reads them. The driver's own parser gives `sslmode` other
// meanings, and takes the pieces of an unescaped password for a host or a database, which errors would then show.
// For that reason too, no message here quotes any of the URL.
import { existsSync } from 'node:fs';
import { Failure, listed, quoted } from '../../diagnostics/index.js';
import { whoAmI } from '../holder.js';

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;

export interface Address {
  /** A name, an IP address, or the folder of a Unix socket. */
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string | undefined;
  readonly database: string;
  readonly sslMode: (typeof SSL_MODES)[number];
  readonly sslFiles: Readonly<Record<'ca' | 'cert' | 'key', string | undefined>>;
  readonly applicationName: string;
  readonly options: string | undefined;
  readonly connectTimeoutMs: number;
  readonly queryTimeoutMs: number;
}

/** Each parameter, and the variable that stands in for it. */
const PARAMETERS = {
  host: 'PGHOST',
  port: 'PGPORT',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  dbname: 'PGDATABASE',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  application_name: 'PGAPPNAME',
  options: 'PGOPTIONS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  query_timeout: undefined,
};
type Parameter = keyof typeof PARAMETERS;

const URL_PARTS =
  /^postgres(?:ql)?:\/\/(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?(?:\[(?<ipv6>[\da-f:.]+)\]|(?<host>[\w.%-]*))(?::(?<port>\d*))?(?:\/(?<dbname>[^?@=]*))?(?:\?(?<query>.*))?$/i;
const SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp'];
const DAY_SECONDS = 86_400;

function malformed(): Failure {
  return Failure.of('the PostgreSQL URL of the state is malformed', {
    hint: 'write `postgres://USER:PASSWORD@HOST:PORT/DATABASE`, with one host; in a password, write `/` as %2F, `?` as %3F, `&` as %26 and `%` as %25',
  });
}

function decoded(text: string): string {
  if (text.includes('%00')) throw malformed();
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformed();
  }
}

function parameterIn(pair: string): [string, string] {
  const [, name = '', value = ''] = /^([^=]*)=(.*)$/.exec(pair === 'ssl=true' ? 'sslmode=require' : pair) ?? [];
  if (!Object.hasOwn(PARAMETERS, name))
    throw Failure.of('the PostgreSQL URL of the state has a parameter that sf does not know', {
      hint: `it knows ${listed(Object.keys(PARAMETERS).map(quoted), { most: Infinity })}; in a password, write \`?\` as %3F and \`&\` as %26`,
    });
  // With a wrong separator, this value would run on into the next, which may be the password.
  if (name !== 'password' && (name === 'options' ? /password/i : /=/).test(value)) throw malformed();
  return [name, value];
}

function parametersOf(url: string): Map<string, string> {
  const parts: Partial<Record<string, string>> | undefined = URL_PARTS.exec(url.trim())?.groups;
  if (!parts) throw malformed();
  const { query = '', ipv6, ...named } = parts;
  const pairs = query.split('&').filter((pair) => pair !== '');
  const given = [...Object.entries({ ...named, host: ipv6 ?? named.host }), ...pairs.map(parameterIn)];
  return new Map(given.flatMap(([name, value]) => (value ? [[name, decoded(value)]] : [])));
}

function invalid(name: Parameter, expected: string): Failure {
  const variable = PARAMETERS[name];
  return Failure.of(`the \`${name}\` for the state's database is not ${expected}`, {
    hint: `mend it in the URL${variable ? `, or in ${variable}` : ''}`,
  });
}

export function parseAddress(url: string, env: NodeJS.ProcessEnv): Address {
  const given = parametersOf(url);
  const text = (name: Parameter): string | undefined =>
    given.get(name) ?? ((PARAMETERS[name] && env[PARAMETERS[name]]) || undefined);
  const number = (name: Parameter, usual: number, most: number): number => {
    const value = Number(text(name) ?? 0);
    if (!Number.isInteger(value) || value < 0 || value > most) throw invalid(name, `a whole number up to ${most}`);
    return value || usual;
  };

  const port = number('port', 5432, 65_535);
  const host = text('host') ?? SOCKET_FOLDERS.find((each) => existsSync(`${each}/.s.PGSQL.${port}`)) ?? 'localhost';
  const user = text('user') ?? whoAmI().user;
  const sslMode = SSL_MODES.find((mode) => mode === (text('sslmode') ?? 'prefer'));
  if (!sslMode) throw invalid('sslmode', listed(SSL_MODES.map(quoted), { joiner: 'or' }));
  return {
    host,
    port,
    user,
    password: text('password'),
    database: text('dbname') ?? user,
    sslMode: host.startsWith('/') ? 'disable' : sslMode,
    sslFiles: { ca: text('sslrootcert'), cert: text('sslcert'), key: text('sslkey') },
    applicationName: text('application_name') ?? 'sf',
    options: text('options'),
    connectTimeoutMs: number('connect_timeout', 10, DAY_SECONDS) * 1000,
    queryTimeoutMs: number('query_timeout', 30_000, DAY_SECONDS * 1000),
  };
}

export function describeAddress({ host, port, database }: Address): string {
  const server = host.startsWith('/')
    ? `${host}/.s.PGSQL.${port}`
    : `${host.includes(':') ? `[${host}]` : host}:${port}`;
  return `the database ${quoted(database)} at ${server}`;
}
