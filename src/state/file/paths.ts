import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';

export interface StatePaths {
  readonly location: string;
  readonly folder: string;
  readonly state: string;
  readonly journal: string;
  readonly lastJournal: string;
  readonly history: string;
  readonly lock: string;
}

/** Safe on every file system, including those that ignore case. */
function folderName(fleet: string): string {
  if (/^(?!(con|prn|aux|nul|com\d|lpt\d)$)[a-z\d][a-z\d_-]{0,63}$/.test(fleet)) return fleet;
  const digest = createHash('sha256').update(fleet, 'utf16le').digest('hex');
  return `${fleet.replace(/^-|[^\w-]/g, '_').slice(0, 40) || '_'}~${digest.slice(0, 16)}`;
}

export function statePaths(location: string, fleet: string): StatePaths {
  const folder = resolve(location, folderName(fleet));
  return {
    location: resolve(location),
    folder,
    state: join(folder, 'state.json'),
    journal: join(folder, 'journal.jsonl'),
    lastJournal: join(folder, 'journal.last.jsonl'),
    history: join(folder, 'history.jsonl'),
    lock: join(folder, 'lock'),
  };
}
