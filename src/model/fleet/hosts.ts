import { formatAmount, type Host } from '../../fleet/index.js';
import { byName, sortedMap } from '../shape/collections.js';
import type { Report } from '../shape/report.js';
import { NO_SETTINGS, type Providers } from './providers.js';
import type { Roster } from './roster.js';
import type { FleetFields, HostFields } from './schema.js';
import { warnIfMeantAsGib } from './small-memory.js';

/** A host whose provider is wrong has an empty `provider`. */
export function buildHosts(
  declarations: FleetFields['hosts'],
  roster: Roster,
  providers: Providers,
  report: Report,
): ReadonlyMap<string, Host> {
  const hosts: Host[] = [];
  // Hosts of one size mostly stand together, and can share one map.
  let last: { fields: HostFields; capacity: Host['capacity'] } | undefined;
  declarations?.forEach((fields, declaredAs) => {
    if (!fields) return;
    warnIfMeantAsGib('host', fields.memory, ['hosts', declaredAs], report);
    const capacity = last && isSameSize(last.fields, fields) ? last.capacity : capacityOf(fields);
    last = { fields, capacity };
    const reserve = reserveOf(fields, capacity, declaredAs, report);
    const overcommit = sortedMap(fields.overcommit);
    const labels = sortedMap(fields.labels);
    const provider = providers.assign('hosts', declaredAs, fields) ?? '';
    const { maintenance = false, settings = NO_SETTINGS } = fields;
    for (const name of roster.membersOf(declaredAs))
      hosts.push({ name, capacity, reserve, overcommit, labels, maintenance, provider, settings, declaredAs });
  });
  return byName(hosts);
}

function isSameSize(a: HostFields, b: HostFields): boolean {
  return a.cpu === b.cpu && a.memory?.mib === b.memory?.mib && !a.resources && !b.resources;
}

function capacityOf({ cpu, memory, resources }: HostFields): Host['capacity'] {
  return sortedMap(new Map(resources).set('cpu', cpu).set('memory', memory?.mib));
}

function reserveOf(fields: HostFields, capacity: Host['capacity'], name: string, report: Report): Host['reserve'] {
  if (!fields.reserve) return sortedMap<number>(undefined);
  const path = ['hosts', name, 'reserve'];
  const reserve = new Map<string, number>();
  for (const [dimension, given] of sortedMap(fields.reserve)) {
    if (typeof given === 'object') warnIfMeantAsGib('reserve', given, path, report);
    const amount = typeof given === 'object' ? given.mib : given;
    const whole = capacity.get(dimension) ?? Infinity;
    if (amount > whole)
      report.warning([...path, dimension], `the reserve is more than the host's ${formatAmount(dimension, whole)}`, {
        hint: 'it leaves no room; check the units of both',
      });
    reserve.set(dimension, amount);
  }
  return reserve;
}
