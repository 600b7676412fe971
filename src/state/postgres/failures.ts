// What the driver and the server report, in the operator's words.
import { causeOf, errorCode, Failure, messageOf, quoted } from '../../diagnostics/index.js';
import { damaged, LOSS, type Place } from '../format.js';
import { describeAddress, type Address } from './address.js';
import { GIVE_A_PASSWORD } from './credentials.js';

// PostgreSQL's error codes.
const NOT_ADMITTED = '28000';
const WRONG_PASSWORD = '28P01';
const NO_SUCH_DATABASE = '3D000';
const NO_PRIVILEGE = '42501';
const READ_ONLY = '25006';
const DISK_FULL = '53100';
const CANCELLED = '57014';
/** A table, column or key is not as sf made it, or the data is corrupt. */
const ALTERED = /^(42P01|42P10|42703|42804|42809|42883|XX001|XX002)$/;

const NO_TLS = 'The server does not support SSL connections';
const NOTHING_LOST = 'nothing that was recorded is lost';

export function schemaPlace(address: Address): Place {
  return {
    name: `the schema \`smartfrog\` of ${describeAddress(address)}`,
    restore: 'restore it',
    discard: 'set aside the state of all its fleets by renaming the schema',
    loss: LOSS.state,
  };
}

export function tableName(table: string, address: Address): string {
  return `the table \`smartfrog.${table}\` of ${describeAddress(address)}`;
}

export function rowsPlace(table: keyof typeof LOSS, address: Address, fleet: string): Place {
  return {
    name: tableName(table, address),
    restore: 'restore it',
    discard: `delete its rows whose \`fleet\` is ${quoted(fleet)}`,
    loss: LOSS[table],
  };
}

/** Whether the server might admit us with encryption where it did not without, or the other way round. */
export function refusesTransport(thrown: unknown): boolean {
  return errorCode(thrown) === NOT_ADMITTED || lacksTls(thrown);
}

export function lacksTls(thrown: unknown): boolean {
  return messageOf(thrown) === NO_TLS;
}

/** Only the server's errors have a severity, and of those only two classes end the session. */
export function endsSession(thrown: unknown): boolean {
  return !(thrown instanceof Error && 'severity' in thrown) || /^(08|57P)/.test(errorCode(thrown) ?? '');
}

function reasonOf(thrown: unknown): string {
  // A name with several addresses fails once for each.
  const first: unknown = thrown instanceof AggregateError ? thrown.errors[0] : thrown;
  return causeOf(first).replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

function connectingHint(thrown: unknown, { user, database }: Address): string {
  const code = errorCode(thrown) ?? '';
  if (code === WRONG_PASSWORD) return `check the user, and ${GIVE_A_PASSWORD}`;
  if (code === NOT_ADMITTED) return `check that the role ${quoted(user)} exists, and that pg_hba.conf admits it`;
  if (code === NO_SUCH_DATABASE)
    return `check its name, or create it with \`createdb ${database}\`; sf adds the tables`;
  if (code === NO_PRIVILEGE) return `grant ${quoted(user)} CONNECT on the database`;
  if (lacksTls(thrown)) return 'turn on `ssl` in the server, or lower `sslmode`';
  if (/CERT|SSL|TLS|SIGNATURE/.test(code))
    return 'check `sslmode`, and the files of `sslrootcert`, `sslcert` and `sslkey`';
  return 'check the host and port in `--state` or `SF_STATE`, and that the server is up and takes connections';
}

export function cannotConnect(thrown: unknown, address: Address): Failure {
  if (thrown instanceof Failure) return thrown;
  return Failure.of(`cannot connect to ${describeAddress(address)}: ${reasonOf(thrown)}`, {
    hint: connectingHint(thrown, address),
  });
}

export function connectionLost(thrown: unknown, address: Address): Failure {
  return Failure.of(`lost the connection to ${describeAddress(address)}: ${reasonOf(thrown)}`, {
    hint: `a lock ends with its connection, so no further step can start; run again when the server answers; ${NOTHING_LOST}`,
  });
}

export function sharedConnection(address: Address): Failure {
  return Failure.of(`the connection to ${describeAddress(address)} is shared with others, so it cannot hold a lock`, {
    hint: 'connect to the server itself, or put the pooler in session mode',
  });
}

function queryHint(code: string | undefined, { user }: Address): string {
  switch (code) {
    case NO_PRIVILEGE:
      return `to read, ${quoted(user)} needs USAGE on the schema \`smartfrog\` and SELECT on its tables; to change a fleet, also INSERT, UPDATE and DELETE; the first such run needs CREATE on the database, or on that schema`;
    case READ_ONLY:
      return 'to change a fleet, connect to the primary server, with a role that may write';
    case DISK_FULL:
      return `free some space on the server and run again; ${NOTHING_LOST}`;
    case CANCELLED:
      return `run again, with a higher \`query_timeout\` in the URL if the server is slow; ${NOTHING_LOST}`;
    default:
      return `mend that on the server and run again; ${NOTHING_LOST}`;
  }
}

export function queryRefused(thrown: unknown, address: Address): Failure {
  const code = errorCode(thrown);
  if (ALTERED.test(code ?? '')) return damaged(schemaPlace(address), reasonOf(thrown));
  return Failure.of(`cannot use the state in ${describeAddress(address)}: ${reasonOf(thrown)}`, {
    hint: queryHint(code, address),
  });
}
