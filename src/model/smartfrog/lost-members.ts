// Slips that are valid SmartFrog but leave a member out of the fleet, so that a plan would delete it.
import { quoted, warning, type Span } from '../../diagnostics/index.js';
import { is, type Component, type Report } from '../../language/index.js';
import { DATA_KEYS, kindOf } from './kinds.js';
import type { Roster } from './roster.js';

/** The keys that give a member away, and what it may have been meant to extend. */
const LOOKS: readonly (readonly [keys: readonly string[], prototype: string])[] = [
  [['cpu', 'memory'], '`VM` or `Host`'],
  [['vms', 'across'], '`Spread`'],
  [['vms', 'within'], '`Colocate`'],
  [['vms', 'hosts'], '`Pin` or `Avoid`'],
  [['vms', 'where'], '`Pin` or `Avoid`'],
  [['hosts', 'max'], '`Limit`'],
  [['where', 'max'], '`Limit`'],
  [['groups'], '`Separate`'],
  [['vms'], 'a rule such as `Spread`'],
];

export function refuseRepeatedNames(scope: Component, report: Report): void {
  for (const { declared } of scope.attributes) {
    const { name, nameSpan, replaces } = declared;
    if (!replaces) continue;
    report.add({
      message: `${quoted(name)} is written twice in one body, so the first would be lost`,
      span: nameSpan,
      explain: () => ({ notes: [{ message: 'the first is here', span: replaces }], hint: 'rename or remove one' }),
    });
  }
}

function isInData(component: Component): boolean {
  for (let at: Component | undefined = component; at; at = at.parent) if (DATA_KEYS.has(at.name)) return true;
  return false;
}

function prototypeMeant(component: Component): string | undefined {
  // A group may well be called `vms` or `hosts`.
  const has = (key: string): boolean => {
    const attribute = component.find(key);
    return attribute !== undefined && (key === 'where' || !is('component', attribute.written));
  };
  return LOOKS.find(([keys]) => keys.every(has))?.[1];
}

/** Warns of components that look like members, have no kind, and serve no other purpose. */
export function warnOfKindless(roster: Roster, isUsed: (component: Component) => boolean, report: Report): void {
  const holders = new Set<Component>();
  for (const { parent } of roster.entries.keys())
    for (let at = parent; at && !holders.has(at); at = at.parent) holders.add(at);
  const warned = new Set<Span>();
  for (const [name, namesakes] of roster.groups) {
    for (const component of namesakes) {
      const { span } = component;
      if (warned.has(span) || holders.has(component) || kindOf(component) !== undefined) continue;
      const meant = prototypeMeant(component);
      if (meant === undefined || isInData(component) || isUsed(component)) continue;
      warned.add(span);
      const message = `${quoted(name)} looks like a member of the fleet, but has no kind and is left out`;
      const hint = `make it extend ${meant}; if it is only data, tag it \`[sfTemp]\``;
      report.problems.push(warning(message, { span, hint }));
    }
  }
}
