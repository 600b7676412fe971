import { InTurns } from '../in-turns.js';
import type { StateStore } from '../store.js';
import { createFolders, writingTo } from './disk.js';
import { readHistory } from './history-file.js';
import { elect, readDecisions, readMemory } from './leader.js';
import { stateLoader } from './load.js';
import { acquireLock } from './lock.js';
import { statePaths } from './paths.js';
import { StateWriter } from './writer.js';

export function openFileStore(location: string, fleet: string): StateStore {
  const paths = statePaths(location, fleet);
  const load = stateLoader(paths);
  return {
    read: async () => (await load()).state,
    history: (warn) => readHistory(paths.history, warn),
    lock: (options) =>
      writingTo(paths.folder, async () => {
        await createFolders(paths);
        return new InTurns(new StateWriter(paths, await acquireLock(paths.lock, options), load), (work) =>
          writingTo(paths.folder, work),
        );
      }),
    lead: () => writingTo(paths.folder, () => elect(paths)),
    memory: (warn) => readMemory(paths.memory, warn),
    decisions: (warn) => readDecisions(paths.decisions, warn),
  };
}
