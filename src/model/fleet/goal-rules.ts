// The rules of the type `constraint`.
import { isMapping } from '../../collections/index.js';
import { quoted } from '../../diagnostics/index.js';
import type { DocumentPath, Fleet, Goals, GoalValue } from '../../fleet/index.js';
import { loadGoals } from '../../goals/index.js';
import type { LanguageOptions } from '../../language/index.js';
import type { Report } from '../shape/report.js';
import type { RuleFields } from './schema.js';
import type { Context } from './vms.js';

/** Undefined if something is wrong, which is then reported. */
export function buildGoals(name: string, fields: RuleFields, context: Context): Goals | undefined {
  const { vmNames, report } = context;
  const { vms: written, goals } = fields;
  if (goals?.length === 0)
    report.error(['rules', name, 'goals'], 'there is no goal', {
      hint: 'write what must hold: as `goals`, or in a `.sf` model as `[sfConstraint] -- "web0 neq web1";`',
    });
  if (!written?.every((vm) => vm !== undefined) || !goals?.every((goal) => goal !== undefined)) return undefined;
  const vms = new Set(written.flatMap((vm) => vmNames.membersOf(vm)));

  const hostsOf = (declared: string): GoalValue => {
    const members = vmNames.membersOf(declared);
    return members[0] === declared ? { vm: declared } : members.map((vm) => ({ vm }));
  };
  let isSound = goals.length > 0;
  const valueOf = (data: unknown, path: DocumentPath): GoalValue => {
    if (typeof data === 'string') return data.normalize();
    if (typeof data === 'number' || typeof data === 'boolean') return data;
    if (Array.isArray(data)) return data.map((item, index) => valueOf(item, [...path, index]));
    const vm =
      isMapping(data) && Object.keys(data).length === 1 && typeof data.vm === 'string'
        ? data.vm.normalize()
        : undefined;
    if (vm !== undefined && vmNames.membersOf(vm).every((member) => vms.has(member))) return hostsOf(vm);
    if (vm === undefined)
      report.error(path, 'a goal cannot use this value', {
        hint: 'give text, a number, a boolean, a list, or `{ vm: NAME }`',
      });
    else report.error(path, `${quoted(vm)} is not a VM that the rule lists`, { hint: 'add it to `vms`' });
    return (isSound = false);
  };

  const values = new Map(written.filter((vm) => !vms.has(vm)).map((counted) => [counted, hostsOf(counted)]));
  for (const [key, data] of Object.entries(fields.values ?? {}))
    values.set(key, valueOf(data, ['rules', name, 'values', key]));
  // A path that leads nowhere, as the index of a single goal does, is located at the last key on the way.
  const path = ['rules', name, 'goals'];
  const isSingle = report.locate([...path, 0]) === report.locate(path, 'key');
  const located = goals.map((text, index) => ({ text, origin: report.locate(isSingle ? path : [...path, index]) }));
  return isSound ? { vms: [...vms], goals: located, values, sources: [], lines: [] } : undefined;
}

export type GoalOptions = Pick<LanguageOptions, 'maxSteps' | 'files'>;

/** Checks the goals, and gives their rules the logic files that they load. */
export async function withGoalsChecked(fleet: Fleet, report: Report, { maxSteps, files }: GoalOptions): Promise<Fleet> {
  const unchecked = [...fleet.rules.values()].filter((rule) => rule.type === 'constraint');
  if (unchecked.length === 0) return fleet;
  const [{ checkGoals }] = await Promise.all([import('../../goals/check.js'), loadGoals(fleet)]);
  const rules = new Map(fleet.rules);
  for (const rule of unchecked) {
    const { problems, ...found } = checkGoals(fleet, { ...rule, maxSteps }, files);
    for (const { severity, message, span, hint, notes } of problems)
      report[severity](['rules', rule.name], message, { span, hint, notes });
    rules.set(rule.name, { ...rule, ...found, maxSteps });
  }
  return { ...fleet, rules };
}
