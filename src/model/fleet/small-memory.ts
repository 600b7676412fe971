import type { DocumentPath } from '../../fleet/index.js';
import type { Report } from '../shape/report.js';
import type { Memory } from '../shape/values.js';

/** In MiB. A small VM may really have 128, and no host that runs VMs has 512. */
const SURELY_GIB_UP_TO = { host: 512, reserve: 64, vm: 64 };

export function warnIfMeantAsGib(
  of: keyof typeof SURELY_GIB_UP_TO,
  memory: Memory | undefined,
  path: DocumentPath,
  report: Report,
): void {
  if (!memory?.bare || memory.mib === 0 || memory.mib > SURELY_GIB_UP_TO[of]) return;
  report.warning([...path, 'memory'], `\`memory\` without a unit is MiB, so this is only ${memory.mib} MiB`, {
    hint: `write \`"${memory.mib}GiB"\` if that is meant, or \`"${memory.mib}MiB"\` to confirm it`,
    topic: `small memory of ${of}`,
  });
}
