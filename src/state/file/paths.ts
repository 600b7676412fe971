import { join, resolve } from 'node:path';
import { fleetKey } from '../fleet-key.js';

export interface StatePaths {
  readonly location: string;
  readonly folder: string;
  readonly state: string;
  readonly journal: string;
  readonly lastJournal: string;
  readonly history: string;
  readonly lock: string;
  readonly leader: string;
  readonly memory: string;
  readonly decisions: string;
}

export function statePaths(location: string, fleet: string): StatePaths {
  const folder = resolve(location, fleetKey(fleet));
  return {
    location: resolve(location),
    folder,
    state: join(folder, 'state.json'),
    journal: join(folder, 'journal.jsonl'),
    lastJournal: join(folder, 'journal.last.jsonl'),
    history: join(folder, 'history.jsonl'),
    lock: join(folder, 'lock'),
    leader: join(folder, 'leader'),
    memory: join(folder, 'memory.json'),
    decisions: join(folder, 'decisions.jsonl'),
  };
}
