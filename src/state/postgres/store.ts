import { fleetKey } from '../fleet-key.js';
import { InTurns } from '../in-turns.js';
import { NOTHING_REMEMBERED } from '../leader.js';
import type { State, StateStore } from '../store.js';
import { parseAddress } from './address.js';
import { Connections } from './connections.js';
import { elect, loadDecisions, loadMemory } from './leader.js';
import { loadHistory, StateLoader } from './load.js';
import { acquireLock } from './lock.js';
import { ensureSchema, hasSchema } from './schema.js';
import { Session } from './session.js';
import { RowWriter } from './writer.js';

const NO_STATE: State = { hosts: [], vms: new Map(), unfinished: [] };

/** Undefined if no run has made the tables yet. */
function inSchema<T>(session: Session, look: (session: Session) => Promise<T>): Promise<T | undefined> {
  return session.transaction(async () => ((await hasSchema(session)) ? look(session) : undefined));
}

export function openPostgresStore(url: string, fleetName: string): StateStore {
  const address = parseAddress(url, process.env);
  const fleet = fleetKey(fleetName);
  const connections = new Connections(address);
  const loader = new StateLoader(fleet);
  const looking = <T>(look: (session: Session) => Promise<T>): Promise<T | undefined> =>
    connections.use((session) => inSchema(session, look));
  return {
    read: () =>
      connections.use(async (session) => {
        // Whatever keeps the short way from an answer, the long way explains.
        const unchanged = await loader.unchanged(session).catch(() => undefined);
        return unchanged ?? (await inSchema(session, () => loader.load(session)))?.state ?? NO_STATE;
      }),
    history: async (warn) => (await looking((session) => loadHistory(session, fleet, warn))) ?? [],
    async lock(options) {
      const session = await Session.open(address);
      return session.closingOnFailure(async () => {
        await ensureSchema(session);
        return new InTurns(new RowWriter(session, fleet, await acquireLock(session, fleet, options), loader));
      });
    },
    lead: () =>
      connections.use(
        (session) => elect(session, fleet),
        (election) => 'leadership' in election,
      ),
    memory: async (warn) => (await looking((session) => loadMemory(session, fleet, warn))) ?? NOTHING_REMEMBERED,
    decisions: async (warn) => (await looking((session) => loadDecisions(session, fleet, warn))) ?? [],
  };
}
