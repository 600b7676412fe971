import { hasErrors, type Problem } from '../diagnostics/index.js';
import { DEFAULT_FLEET_NAME, DEFAULT_MOVES_PER_HOUR, type Automation, type Fleet } from '../fleet/index.js';
import type { ProviderDefinition } from '../provider/api.js';
import { buildBalancers } from './automation/balancers.js';
import { buildMetrics } from './automation/metrics.js';
import { buildFences } from './automation/programs.js';
import type { FleetDocument } from './document.js';
import { warnOfUndeclaredDimensions } from './fleet/dimensions.js';
import { withGoalsChecked, type GoalOptions } from './fleet/goal-rules.js';
import { buildHosts } from './fleet/hosts.js';
import { Labels } from './fleet/labels.js';
import { checkProviderSettings, loadProviderTypes, pointOutStraySettings } from './fleet/provider-settings.js';
import { Providers } from './fleet/providers.js';
import { Roster } from './fleet/roster.js';
import { buildRules } from './fleet/rules.js';
import type { FleetFields } from './fleet/schema.js';
import { readSections } from './fleet/sections.js';
import { buildVms } from './fleet/vms.js';
import { isUnreadable } from './shape/collections.js';
import { Report } from './shape/report.js';

export interface FleetBuild {
  /** Undefined if any problem is an error. */
  readonly fleet: Fleet | undefined;
  /** Sound only if there is a fleet. */
  readonly automation: Automation;
  /** In source order. */
  readonly problems: readonly Problem[];
}

/** Checks all of a document that needs no knowledge of provider types. */
export function buildFleet(document: FleetDocument): FleetBuild {
  const report = new Report(document.locate);
  const { fleet, automation } = assemble(document, report);
  return conclude(fleet, automation, report);
}

/** Also loads the plugins that it names, and checks all settings and the goals of rules. */
export async function buildFleetForProviders(
  document: FleetDocument,
  directory: string,
  builtIn: ReadonlyMap<string, ProviderDefinition>,
  options: GoalOptions = {},
): Promise<FleetBuild & { readonly definitions: ReadonlyMap<string, ProviderDefinition> }> {
  const report = new Report(document.locate);
  const { fleet, automation, providers, hasAllLabels } = assemble(document, report, directory);
  const definitions = await loadProviderTypes(providers, directory, builtIn, report);
  pointOutStraySettings(document, providers, definitions, report);
  await checkProviderSettings(providers, definitions, report);
  const checked = hasAllLabels ? await withGoalsChecked(fleet, report, options) : fleet;
  return { ...conclude(checked, automation, report), definitions };
}

function conclude(fleet: Fleet, automation: Automation, report: Report): FleetBuild {
  const problems = report.problems();
  return { fleet: hasErrors(problems) ? undefined : fleet, automation, problems };
}

/** Goes on past errors in order to find more, so the fleet is sound only if none was reported. */
function assemble(
  { data, metrics }: FleetDocument,
  report: Report,
  directory?: string,
): { fleet: Fleet; automation: Automation; providers: Providers; hasAllLabels: boolean } {
  const document = readSections(data, report);
  const rosterOf = (section: 'hosts' | 'vms'): Roster =>
    new Roster(section, isUnreadable(document, section) ? undefined : (document[section] ?? new Map()), report);
  const [hostNames, vmNames] = [rosterOf('hosts'), rosterOf('vms')];
  const providers = new Providers(document, report, directory);
  const hosts = buildHosts(document.hosts, hostNames, providers, report);
  const context = { hosts, hostNames, vmNames, providers, report };
  const vms = buildVms(document.vms, context);
  const hasAllLabels = isReadOnEveryHost(document, 'labels');
  const labels = new Labels(hosts, hasAllLabels, report);
  const rules = buildRules(document.rules, labels, context);
  const automation = {
    metrics: buildMetrics(metrics, report),
    balancers: buildBalancers(document.policies, labels, context),
    fences: buildFences(document.hosts, hostNames, report),
    movesPerHour: document.movesPerHour ?? DEFAULT_MOVES_PER_HOUR,
  };
  if (isReadOnEveryHost(document, 'resources')) warnOfUndeclaredDimensions(document, report);
  if (vms.size > 0 && !document.hosts?.size && !isUnreadable(document, 'hosts'))
    report.warning(['vms'], 'there is no host for the VMs to run on', {
      part: 'key',
      hint: 'declare some under `hosts`',
    });
  const { name = DEFAULT_FLEET_NAME, strategy = 'balance' } = document;
  return {
    fleet: { name, strategy, providers: providers.uses, hosts, vms, rules },
    automation,
    providers,
    hasAllLabels,
  };
}

function isReadOnEveryHost(document: FleetFields, field: 'labels' | 'resources'): boolean {
  if (isUnreadable(document, 'hosts')) return false;
  for (const host of document.hosts?.values() ?? []) {
    if (!host || isUnreadable(host, field)) return false;
    for (const value of host[field]?.values() ?? []) if (value === undefined) return false;
  }
  return true;
}
