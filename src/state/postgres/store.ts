import { fleetKey } from '../fleet-key.js';
import { InTurns } from '../in-turns.js';
import type { State, StateStore } from '../store.js';
import { parseAddress } from './address.js';
import { load, loadHistory } from './load.js';
import { acquireLock } from './lock.js';
import { ensureSchema, hasSchema } from './schema.js';
import { Session } from './session.js';
import { RowWriter } from './writer.js';

const NO_STATE: State = { hosts: [], vms: new Map(), unfinished: [] };

export function openPostgresStore(url: string, fleetName: string): StateStore {
  const address = parseAddress(url, process.env);
  const fleet = fleetKey(fleetName);
  /** Undefined if no run has made the tables yet. */
  const looking = async <T>(look: (session: Session) => Promise<T>): Promise<T | undefined> => {
    const session = await Session.open(address);
    try {
      return await session.transaction(async () => ((await hasSchema(session)) ? look(session) : undefined));
    } finally {
      await session.close();
    }
  };
  return {
    read: async () => (await looking((session) => load(session, fleet)))?.state ?? NO_STATE,
    history: async (warn) => (await looking((session) => loadHistory(session, fleet, warn))) ?? [],
    async lock(options) {
      const session = await Session.open(address);
      return session.closingOnFailure(async () => {
        await ensureSchema(session);
        return new InTurns(new RowWriter(session, fleet, await acquireLock(session, fleet, options)));
      });
    },
  };
}
