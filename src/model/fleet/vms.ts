import { quoted } from '../../diagnostics/index.js';
import { sortNames, type Host, type Vm } from '../../fleet/index.js';
import { byName, resourcesOf } from '../shape/collections.js';
import type { Report } from '../shape/report.js';
import { reportCycles, type Dependency } from './cycles.js';
import { checkLateReferences } from './late-references.js';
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
  const dependencies = new Map<string, readonly Dependency[]>();
  declarations?.forEach((fields, declaredAs) => {
    if (!fields) return;
    const members = vmNames.membersOf(declaredAs);
    warnIfMeantAsGib('vm', fields.memory, ['vms', declaredAs], report);
    const size = { cpu: fields.cpu ?? 0, memory: fields.memory?.mib ?? 0, resources: resourcesOf(fields.resources) };
    const provider = providers.assign('vms', declaredAs, fields) ?? '';
    const host = pinOf(fields, declaredAs, provider, context);
    const givers = giversOf(fields, declaredAs, context);
    let dependsOn = NO_NAMES;
    if (fields.dependsOn ?? givers.length > 0) {
      const path = ['vms', declaredAs, 'dependsOn'];
      const written = fields.dependsOn ?? [];
      dependsOn = sortNames([...(vmNames.resolveList(written, path) ?? []), ...givers.map(({ name }) => name)]);
      vmNames.mayRefer(dependsOn.length * Math.max(0, members.length - 1), path);
      const listed = written.map((name = '', item) => ({ name, path: [...path, item] }));
      if (members.length > 0) dependencies.set(declaredAs, [...listed, ...givers]);
    }
    const { movable = true, protect = false, settings = NO_SETTINGS } = fields;
    for (const name of members)
      vms.push({ name, size, host, movable, protect, dependsOn, provider, settings, declaredAs });
  });
  reportCycles(dependencies, vmNames, report);
  return byName(vms);
}

/** The VMs that its late values come from. Its own host is known before its step, so that is no dependency. */
function giversOf({ settings }: VmFields, declaredAs: string, { vmNames, report }: Context): Dependency[] {
  if (!settings) return [];
  return checkLateReferences(settings, ['vms', declaredAs, 'settings'], report).flatMap(({ vm, of, path }) => {
    const name = vmNames.resolveOne(vm, path, '');
    return name === undefined || (name === declaredAs && of === 'host') ? [] : { name, path };
  });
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
