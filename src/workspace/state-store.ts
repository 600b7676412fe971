import { join } from 'node:path';
import type { Model } from '../model/index.js';
import { openStateStore, type StateStore } from '../state/index.js';

/** `location` is what `--state` gives. */
export function stateStoreOf({ directory, fleet }: Model, location: string | undefined): StateStore {
  return openStateStore(location ?? join(directory, '.sf'), fleet.name);
}
