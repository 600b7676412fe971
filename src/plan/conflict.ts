// Puts a proof that there is no plan into words, and points at the lines that it rests on.
import { error, listed, quoted, type Note, type Problem } from '../diagnostics/index.js';
import { sortedNames, type DocumentPath, type Fleet, type GoalRule, type Locate, type Rule } from '../fleet/index.js';
import type { Constraint, Instance, Refutation, Scope } from '../placement/index.js';
import { describeCause } from './causes.js';
import type { Cause, Conflict } from './plan.js';

const NOTES_SHOWN = 12;
const GOAL_LINES_SHOWN = 5;
const names = (some: readonly string[]): string => listed(some.map(quoted));
const pick = (all: readonly string[], indices: Iterable<number>): string[] => [...indices].flatMap((i) => all[i] ?? []);

function conflictOf(
  instance: Instance,
  constraints: readonly Constraint[],
  vms: readonly number[],
): Omit<Conflict, 'message' | 'wayOut'> {
  const named = new Set(constraints);
  const causes = [...new Set(instance.constraints.flatMap((one) => (named.has(one) ? one.cause : [])))];
  const hosts = constraints.flatMap((constraint) =>
    'hosts' in constraint ? pick(instance.hosts, constraint.hosts) : [],
  );
  return {
    causes,
    rules: causes.flatMap((cause) => (cause.kind === 'rule' ? cause.rule : [])),
    hosts: sortedNames(hosts),
    vms: sortedNames(pick(instance.vms, vms)),
  };
}

export function noPlacement(instance: Instance, { constraints, vms, argument, wantsRoom }: Refutation): Conflict {
  const conflict = conflictOf(instance, constraints, vms);
  const under = conflict.rules.length > 0 ? ` under ${names(conflict.rules)}` : '';
  const ways = waysOut(conflict.causes);
  if (wantsRoom ?? !constraints.some(({ type }) => type === 'pin' || type === 'relation')) ways.push('add a host');
  if (conflict.causes.length === 0) ways.push('ask for fewer or smaller VMs');
  const message = constraints.some(({ type }) => type === 'relation')
    ? `no choice of hosts with room for ${names(conflict.vms)} meets ${names(conflict.rules)}`
    : `${names(conflict.vms)} cannot all be given a host${under}`;
  return {
    ...conflict,
    message: argument ?? message,
    wayOut: ways.join('; or '),
  };
}

export function describeDeadlock(instance: Instance, ring: readonly number[]): string {
  const vms = names(sortedNames(pick(instance.vms, ring)));
  if (ring.length === 1)
    return `${vms} cannot reach its host and size without overfilling a host or breaking a required rule on the way`;
  return `${vms} each wait for another to move first, and no host can take one of them meanwhile`;
}

export const DEADLOCK_WAY_OUT =
  'add or free a spare host, or first remove one of these VMs from the model and apply that';

export function noSafeOrder(instance: Instance, { vms: ring, constraints }: Scope): Conflict {
  return {
    ...conflictOf(instance, constraints, ring),
    message: `no safe order of steps reaches a valid placement; ${describeDeadlock(instance, ring)}`,
    wayOut: DEADLOCK_WAY_OUT,
  };
}

function waysOut(causes: readonly Cause[]): string[] {
  const of = (kind: Cause['kind']): string[] =>
    causes.flatMap((cause) => {
      if (cause.kind !== kind || cause.kind === 'provider') return [];
      return cause.kind === 'rule' ? cause.rule : 'vm' in cause ? cause.vm : cause.host;
    });
  const ways: [Cause['kind'], (which: string) => string][] = [
    ['rule', (which) => `loosen ${which} (a \`priority\` of high lets a rule give way)`],
    ['pinned', (which) => `unpin ${which}`],
    ['unmovable', (which) => `make ${which} movable`],
    ['maintenance', (which) => `keep ${which} in service`],
    ['unreachable', (which) => `wait until ${which} answers`],
  ];
  return ways.flatMap(([kind, way]) =>
    of(kind).length > 0 ? way(listed(of(kind).map(quoted), { joiner: 'or' })) : [],
  );
}

function describeRule(rule: Rule): string {
  const per = (label: string | undefined): string => (label === undefined ? 'host' : quoted(label));
  switch (rule.type) {
    case 'spread':
      return `allows at most ${rule.max} of ${names(rule.vms)} per ${per(rule.across)}`;
    case 'colocate':
      return `keeps ${names(rule.vms)} on one ${per(rule.within)}`;
    case 'pin':
      return `keeps ${names(rule.vms)} on ${listed(rule.hosts.map(quoted), { joiner: 'or' }) || 'no host at all'}`;
    case 'avoid':
      return `keeps ${names(rule.vms)} off ${names(rule.hosts)}`;
    case 'isolate':
      return `lets no other VM share a host with ${names(rule.vms)}`;
    case 'separate':
      return `keeps apart ${listed(rule.groups.map((group) => `(${names(group)})`))}`;
    case 'constraint':
      return `has goals for the ${rule.vms.length === 1 ? 'host' : 'hosts'} of ${names(rule.vms)}`;
    case 'limit':
      return `allows at most ${rule.max} VMs on each of ${names(rule.hosts)}`;
  }
}

function pathOf(cause: Cause, fleet: Fleet): DocumentPath {
  if (cause.kind === 'rule') return ['rules', cause.rule];
  if (cause.kind === 'provider') return ['providers', cause.provider];
  if ('vm' in cause)
    return ['vms', fleet.vms.get(cause.vm)?.declaredAs ?? cause.vm, cause.kind === 'pinned' ? 'host' : 'movable'];
  const host = ['hosts', fleet.hosts.get(cause.host)?.declaredAs ?? cause.host];
  return cause.kind === 'maintenance' ? [...host, 'maintenance'] : host;
}

/** Rules from one template have the same lines, which are `shown` once. */
function notesOnGoals({ name, lines }: GoalRule, shown: Set<string>): Note[] {
  const fresh = lines.filter(({ file, start }) => shown.size < shown.add(`${file.path}:${start}`).size);
  const notes = fresh
    .slice(0, GOAL_LINES_SHOWN)
    .map((span): Note => ({ message: `${quoted(name)} asks for this`, span }));
  return fresh.length > notes.length ? [...notes, { message: `${quoted(name)} has further goals` }] : notes;
}

export function conflictAsProblem({ message, wayOut, causes, vms }: Conflict, fleet: Fleet, locate: Locate): Problem {
  const shown = new Set<string>();
  const notes = causes.slice(0, NOTES_SHOWN).flatMap((cause): Note | Note[] => {
    if (cause.kind === 'maintenance' && fleet.hosts.get(cause.host)?.drained)
      return { message: `${quoted(cause.host)} is emptied by \`--drain\`` };
    const rule = cause.kind === 'rule' ? fleet.rules.get(cause.rule) : undefined;
    const fact = describeCause(cause, quoted);
    const note = { message: rule ? `${fact} ${describeRule(rule)}` : fact, span: locate(pathOf(cause, fleet), 'key') };
    return rule?.type === 'constraint' ? [note, ...notesOnGoals(rule, shown)] : note;
  });
  if (causes.length > NOTES_SHOWN)
    notes.push({ message: `and ${causes.length - NOTES_SHOWN} more; \`--json\` lists all` });
  const sole = vms.length === 1 ? fleet.vms.get(vms[0] ?? '') : undefined;
  const span = causes.length > 0 ? undefined : locate(sole ? ['vms', sole.declaredAs] : ['vms'], 'key');
  return error(`no plan exists: ${message}`, { span, notes, hint: wayOut });
}
