import { quoted } from '../../diagnostics/index.js';
import { sortedNames, type DocumentPath, type Rule } from '../../fleet/index.js';
import { sortedMap } from '../shape/collections.js';
import { missingKeys } from '../shape/complaints.js';
import { buildGoals } from './goal-rules.js';
import type { Labels } from './labels.js';
import type { Roster } from './roster.js';
import type { FleetFields, PolicyFields, RuleFields } from './schema.js';
import type { Context } from './vms.js';

export function buildRules(
  declarations: FleetFields['rules'],
  labels: Labels,
  context: Context,
): ReadonlyMap<string, Rule> {
  const rules = new Map<string, Rule | undefined>();
  declarations?.forEach((fields, name) => rules.set(name, fields && buildRule(name, fields, labels, context)));
  return sortedMap(rules);
}

function buildRule(name: string, fields: RuleFields, labels: Labels, context: Context): Rule | undefined {
  const { type, priority = 'required', across, within, max = 1 } = fields;
  const listed = membersOf(fields.vms, ['rules', name, 'vms'], context.vmNames, context);
  const vms = listed ?? [];
  const hosts = hostsOf(fields, ['rules', name], labels, context) ?? [];
  const groups = fields.groups ? groupsOf(fields.groups, ['rules', name, 'groups'], context) : [];
  if (across !== undefined) labels.warnIfLacking(across, ['rules', name, 'across']);
  if (within !== undefined) labels.warnIfLacking(within, ['rules', name, 'within']);
  switch (type) {
    case 'spread':
      return { name, priority, type, vms, across, max };
    case 'colocate':
      return { name, priority, type, vms, within };
    case 'pin':
    case 'avoid':
      return { name, priority, type, vms, hosts };
    case 'isolate':
      return { name, priority, type, vms };
    case 'separate':
      return { name, priority, type, groups };
    case 'limit':
      return { name, priority, type, hosts, max };
    case 'constraint': {
      const goals = listed && buildGoals(name, fields, context);
      return goals && { name, priority, type, ...goals };
    }
    case undefined:
      return undefined;
  }
}

const nounAt = ([section]: DocumentPath): string => (section === 'rules' ? 'rule' : 'policy');

export function membersOf(
  list: RuleFields['vms'],
  path: DocumentPath,
  roster: Roster,
  context: Context,
): string[] | undefined {
  const members = list && roster.resolveList(list, path);
  if (members?.length === 0)
    context.report.warning(path, `the list matches no ${roster.noun}`, {
      hint: list?.length ? 'every name in it has `count: 0`' : `fill it in, or remove the ${nounAt(path)}`,
    });
  return members;
}

/** Those that `hosts` or `where` gives to the rule or policy at `entry`. */
export function hostsOf(
  fields: RuleFields | PolicyFields,
  entry: DocumentPath,
  labels: Labels,
  context: Context,
): string[] | undefined {
  const { hostNames, report } = context;
  const needsHosts = fields.type === 'pin' || fields.type === 'avoid' || fields.type === 'limit';
  if (!('hosts' in fields) && !('where' in fields)) {
    if (needsHosts) missingKeys(report, entry, ['hosts'], 'list the hosts, or choose them by label with `where`');
    return undefined;
  }
  const named = membersOf(fields.hosts, [...entry, 'hosts'], hostNames, context);
  if (!fields.where) return named;
  const path = [...entry, 'where'];
  if (fields.hosts)
    report.error(path, '`hosts` and `where` are both given', {
      part: 'key',
      hint: `keep one of them, or write a second ${nounAt(path)}`,
    });
  const chosen = hostNames.mayRefer(0, path) ? labels.select(fields.where, path) : undefined;
  return chosen && hostNames.mayRefer(chosen.length, path) ? sortedNames(chosen) : undefined;
}

function groupsOf(groups: NonNullable<RuleFields['groups']>, path: DocumentPath, context: Context): string[][] {
  const { vmNames, report } = context;
  if (groups.length < 2)
    report.warning(path, 'with fewer than two groups there is nothing to separate', {
      hint: 'write two or more, as in `[[web], [db, cache]]`',
    });
  const groupOfVm = new Map<string, number>();
  return groups.map((group, index) => {
    const members = membersOf(group, [...path, index], vmNames, context) ?? [];
    const repeated = members.find((member) => groupOfVm.has(member));
    if (repeated !== undefined) {
      const item = group?.findIndex((name) => name === repeated || name === vmNames.declarationOf(repeated)) ?? 0;
      report.error([...path, index, item], `VM ${quoted(repeated)} is in two groups`, {
        note: { message: 'it is in this group too', path: [...path, groupOfVm.get(repeated) ?? 0] },
        hint: 'a VM cannot be kept apart from itself; leave it in one group',
      });
    }
    for (const member of members) groupOfVm.set(member, index);
    return members;
  });
}
