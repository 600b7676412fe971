import { quoted } from '../../diagnostics/index.js';
import type { Host, Vm } from '../../fleet/index.js';
import { byName, resourcesOf } from '../shape/collections.js';
import type { Report } from '../shape/report.js';
import { reportCycles } from './cycles.js';
import { NO_SETTINGS, type Providers } from './providers.js';
import type { Roster } from './roster.js';
import type { FleetFields, VmFields } from './schema.js';
import { warnIfMeantAsGib } from './small-memory.js';

/** What VMs and rules refer to. */
export interface Context {
  readonly hosts: ReadonlyMap<string, Host>;
  readonly hostNames: Roster;
  readonly vmNames: Roster;
  readonly providers: Providers;
  readonly report: Report;
}

const NO_NAMES: readonly string[] = Object.freeze([]);

export function buildVms(declarations: FleetFields['vms'], context: Context): ReadonlyMap<string, Vm> {
  const { vmNames, providers, report } = context;
  const vms: Vm[] = [];
  const dependencies = new Map<string, readonly (string | undefined)[]>();
  declarations?.forEach((fields, declaredAs) => {
    if (!fields) return;
    const members = vmNames.membersOf(declaredAs);
    warnIfMeantAsGib('vm', fields.memory, ['vms', declaredAs], report);
    const size = { cpu: fields.cpu ?? 0, memory: fields.memory?.mib ?? 0, resources: resourcesOf(fields.resources) };
    const provider = providers.assign('vms', declaredAs, fields) ?? '';
    const host = pinOf(fields, declaredAs, provider, context);
    let dependsOn = NO_NAMES;
    if (fields.dependsOn) {
      const path = ['vms', declaredAs, 'dependsOn'];
      dependsOn = vmNames.resolveList(fields.dependsOn, path) ?? NO_NAMES;
      vmNames.mayRefer(dependsOn.length * Math.max(0, members.length - 1), path);
      if (members.length > 0) dependencies.set(declaredAs, fields.dependsOn);
    }
    const { movable = true, protect = false, settings = NO_SETTINGS } = fields;
    for (const name of members)
      vms.push({ name, size, host, movable, protect, dependsOn, provider, settings, declaredAs });
  });
  reportCycles(dependencies, vmNames, report);
  return byName(vms);
}

function pinOf(fields: VmFields, name: string, provider: string, context: Context): string | undefined {
  if (fields.host === undefined) return undefined;
  const path = ['vms', name, 'host'];
  const pin = context.hostNames.resolveOne(fields.host, path);
  const host = pin === undefined ? undefined : context.hosts.get(pin);
  if (host?.provider && provider && host.provider !== provider) {
    const message = `its provider is ${quoted(provider)}, but that of host ${quoted(host.name)} is ${quoted(host.provider)}`;
    context.report.error(path, message, { hint: 'pin it to a host of its own provider, or change its `provider`' });
  }
  return pin;
}
