import { quoted } from '../../diagnostics/index.js';
import type { Report } from '../shape/report.js';
import type { FleetFields } from './schema.js';

/** Only a warning, since a provider may report a resource that the model leaves out. */
export function warnOfUndeclaredDimensions({ hosts, vms }: FleetFields, report: Report): void {
  const declared = new Set(['cpu', 'memory']);
  hosts?.forEach((host) => host?.resources?.forEach((_, dimension) => declared.add(dimension)));

  const check = (section: string, name: string, field: string, amounts: ReadonlyMap<string, unknown>): void => {
    for (const [dimension, amount] of amounts) {
      if (declared.has(dimension) || amount === 0) continue;
      const others = (): string[] => [...declared].filter((other) => field !== 'resources' || other !== 'cpu');
      report.warning([section, name, field, dimension], `no host declares the resource ${quoted(dimension)}`, {
        part: 'key',
        hint: report.suggest(dimension, others) ?? 'add it to the `resources` of the hosts that have it',
        topic: `undeclared ${dimension} in ${section}`,
      });
    }
  };
  hosts?.forEach((host, name) => {
    if (host?.reserve) check('hosts', name, 'reserve', host.reserve);
    if (host?.overcommit) check('hosts', name, 'overcommit', host.overcommit);
  });
  vms?.forEach((vm, name) => {
    if (vm?.resources) check('vms', name, 'resources', vm.resources);
  });
}
