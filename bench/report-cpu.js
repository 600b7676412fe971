// Loaded into a measured process. As that exits, it writes the CPU time of all its threads, in ms, to descriptor 3.
import { writeSync } from 'node:fs';

process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  writeSync(3, String((user + system) / 1000));
});
