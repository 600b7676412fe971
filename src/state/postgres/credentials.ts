// What proves the client to the server, and the server to the client.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { causeOf, displayPath, Failure, quoted } from '../../diagnostics/index.js';
import { describeAddress, type Address } from './address.js';

const USUAL_FILES = { ca: 'root.crt', cert: 'postgresql.crt', key: 'postgresql.key' };

export const GIVE_A_PASSWORD = 'give the password in the URL, in PGPASSWORD or in ~/.pgpass';

/** The driver would read ~/.pgpass too, but it prints a deprecation warning when it does. */
export async function passwordFor(address: Address): Promise<string> {
  if (address.password !== undefined) return address.password;
  const { default: pgpass } = await import('pgpass');
  const lookUp = (host: string): Promise<string | undefined> =>
    new Promise((resolve) => pgpass({ ...address, host }, resolve));
  const found = (await lookUp(address.host)) ?? (address.host.startsWith('/') ? await lookUp('localhost') : undefined);
  if (found !== undefined) return found;
  throw Failure.of(`${describeAddress(address)} needs a password for ${quoted(address.user)}`, {
    hint: GIVE_A_PASSWORD,
  });
}

function usualFile(name: string): string | undefined {
  try {
    return [join(homedir(), '.postgresql', name)].find(existsSync);
  } catch {
    // An id that has no account has no home either.
    return undefined;
  }
}

function sslFile({ sslFiles }: Address, kind: keyof typeof USUAL_FILES): Buffer | undefined {
  const path = sslFiles[kind] ?? usualFile(USUAL_FILES[kind]);
  if (path === undefined) return undefined;
  try {
    return readFileSync(path);
  } catch (thrown) {
    throw Failure.of(`cannot read ${displayPath(path)} for the state's database: ${causeOf(thrown)}`, {
      hint: 'check `sslrootcert`, `sslcert` and `sslkey`',
    });
  }
}

function tlsOptions(address: Address): ConnectionOptions {
  const trustsSystem = address.sslFiles.ca === 'system';
  const ca = trustsSystem ? undefined : sslFile(address, 'ca');
  const own = { ca, cert: sslFile(address, 'cert'), key: sslFile(address, 'key') };
  if (address.sslMode === 'verify-full' || trustsSystem) return { ...own, rejectUnauthorized: true };
  // A public authority signs for anybody, so its signature without the name proves nothing.
  if (address.sslMode === 'verify-ca' && !ca)
    throw Failure.of('`sslmode=verify-ca` needs the certificate of an authority', {
      hint: 'name its file with `sslrootcert`, or use `sslmode=verify-full`',
    });
  return { ...own, rejectUnauthorized: ca !== undefined, checkServerIdentity: () => undefined };
}

/** False is no encryption. */
export type Transport = ConnectionOptions | false;

/** What `sslmode` says to try first, and what if the server will not have that. */
export function transportsFor(address: Address): [first: Transport, second?: Transport] {
  if (address.sslMode === 'disable') return [false];
  const tls = tlsOptions(address);
  if (address.sslMode === 'allow') return [false, tls];
  return address.sslMode === 'prefer' && address.sslFiles.ca !== 'system' ? [tls, false] : [tls];
}
