import { Failure } from '../diagnostics/index.js';
import { openFileStore } from './file/store.js';
import type { StateStore } from './store.js';

export type * from './history.js';
export { whoAmI } from './holder.js';
export * from './leader.js';
export type * from './store.js';
export { LockHeld } from './wait-for-lock.js';

const POSTGRES = /^\s*postgres(ql)?:/i;
const PLAINLY_A_PATH = /^([./\\]|[a-z]:[/\\])/i;
/** Another URL, a mistyped one, or libpq's `host=… password=…`. As a folder, it would put a password in its name. */
const LIKE_A_CONNECTION = /:\/\/|:.*@|(^|[\s;?&])(host|dbname|password)\s*=/is;

function loadedOnUse(open: () => Promise<StateStore>): StateStore {
  let opened: Promise<StateStore> | undefined;
  const load = (): Promise<StateStore> => (opened ??= open());
  return {
    read: async () => (await load()).read(),
    history: async (warn) => (await load()).history(warn),
    lock: async (options) => (await load()).lock(options),
    lead: async () => (await load()).lead(),
    memory: async (warn) => (await load()).memory(warn),
    decisions: async (warn) => (await load()).decisions(warn),
  };
}

/** The environment variables that may hold the password of the state at `location`. */
export function variablesOfState(location = ''): string[] {
  return POSTGRES.test(location) ? ['SF_STATE', 'PGPASSWORD'] : [];
}

/** `location` is a `postgres://` URL, or a folder: normally `.sf` beside the model. */
export function openStateStore(location: string, fleet: string): StateStore {
  if (POSTGRES.test(location))
    return loadedOnUse(async () => (await import('./postgres/store.js')).openPostgresStore(location, fleet));
  if (LIKE_A_CONNECTION.test(location) && !PLAINLY_A_PATH.test(location))
    throw Failure.of('the location of the state is neither a folder nor a `postgres://` URL', {
      hint: 'give `--state` or `SF_STATE` one of those; if it is a folder, begin it with `./`',
    });
  return openFileStore(location, fleet);
}
