import { Socket } from 'node:net';
import type { Client } from 'pg';
import type { Failure } from '../../diagnostics/index.js';
import type { Address } from './address.js';
import { passwordFor, transportsFor, type Transport } from './credentials.js';
import { cannotConnect, connectionLost, endsSession, lacksTls, queryRefused, refusesTransport } from './failures.js';

const TICKS = 20;
const KEEPALIVE_MS = 15_000;

/** Whatever the server or the role says otherwise. Those that a server is too old for are passed over. */
const SETTINGS = {
  search_path: 'pg_catalog',
  default_transaction_isolation: 'read committed',
  // A run may wait long for a step or an answer, and must keep its lock meanwhile.
  lock_timeout: 0,
  idle_session_timeout: 0,
  idle_in_transaction_session_timeout: 0,
  transaction_timeout: 0,
  // A machine that vanishes loses its lock in a minute, not in hours. The kernel answers for a suspended process.
  tcp_keepalives_idle: 30,
  tcp_keepalives_interval: 10,
  tcp_keepalives_count: 3,
  tcp_user_timeout: 60_000,
};

const CONFIGURE = `
  SELECT pg_catalog.set_config(name, value, false)
  FROM pg_catalog.pg_settings JOIN pg_catalog.json_each_text($1) ON key = name
  UNION ALL
  SELECT pg_catalog.set_config('synchronous_commit', 'on', false)
  WHERE pg_catalog.current_setting('synchronous_commit') = 'off'`;

/** Counts ticks, not time, so that a process which was suspended or busy does not blame the server. */
async function within<T>(limitMs: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    let ticks = 0;
    timer = setInterval(() => {
      if (++ticks === TICKS) reject(new Error(`no answer in ${limitMs / 1000}s`));
    }, limitMs / TICKS);
  });
  try {
    return await Promise.race([work, silence]);
  } finally {
    clearInterval(timer);
  }
}

/** One connection, for one query at a time. Once lost it stays lost, since a new one would not have its lock. */
export class Session {
  private lost: Failure | undefined;

  private constructor(
    readonly address: Address,
    private readonly client: Client,
    private readonly socket: Socket,
  ) {
    client.on('error', (thrown) => this.lose(thrown));
  }

  get isLost(): boolean {
    return this.lost !== undefined;
  }

  static async open(address: Address): Promise<Session> {
    const [first, second] = transportsFor(address);
    const session = await Session.connect(address, first)
      .catch(async (refusal: unknown) => {
        if (second === undefined || !refusesTransport(refusal)) throw refusal;
        return Session.connect(address, second).catch((thrown: unknown) => {
          throw lacksTls(thrown) ? refusal : thrown;
        });
      })
      .catch((thrown: unknown) => {
        throw cannotConnect(thrown, address);
      });
    return session.closingOnFailure(async () => {
      // First and alone, since the server's own limit may be too short for anything more. It comes before ours, so
      // that a slow query is not taken for a lost connection.
      await session.query(`SET statement_timeout = ${Math.ceil(address.queryTimeoutMs * 0.9)}`);
      await session.query(CONFIGURE, [JSON.stringify(SETTINGS)]);
      return session;
    });
  }

  private static async connect(address: Address, ssl: Transport): Promise<Session> {
    const { Client } = await import('pg');
    const { host, port, user, database, options } = address;
    // While a query runs, its time limit keeps the process alive.
    const socket = new Socket().unref();
    const client = new Client({
      ...{ host, port, user, database, options, ssl },
      password: () => passwordFor(address),
      application_name: address.applicationName,
      enableChannelBinding: true,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEPALIVE_MS,
      stream: () => socket,
    });
    const session = new Session(address, client, socket);
    try {
      await within(address.connectTimeoutMs, client.connect());
      return session;
    } catch (thrown) {
      socket.destroy();
      throw thrown;
    }
  }

  async query<Row extends object>(text: string, values?: unknown[]): Promise<Row[]> {
    if (this.lost) throw this.lost;
    try {
      return (await within(this.address.queryTimeoutMs, this.client.query<Row>(text, values))).rows;
    } catch (thrown) {
      throw endsSession(thrown) ? this.lose(thrown) : queryRefused(thrown, this.address);
    }
  }

  /** All of `work` sees the database as it was at one moment, and takes effect as a whole or not at all. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    await this.query('BEGIN ISOLATION LEVEL REPEATABLE READ');
    try {
      const result = await work();
      await this.query('COMMIT');
      return result;
    } catch (thrown) {
      await this.query('ROLLBACK').catch((failure: unknown) => this.lose(failure));
      throw thrown;
    }
  }

  async closingOnFailure<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (thrown) {
      await this.close();
      throw thrown;
    }
  }

  /** Never fails. */
  async close(): Promise<void> {
    if (!this.lost) await within(this.address.connectTimeoutMs, this.client.end()).catch(() => undefined);
    this.socket.destroy();
  }

  private lose(thrown: unknown): Failure {
    this.lost ??= connectionLost(thrown, this.address);
    this.socket.destroy();
    return this.lost;
  }
}
