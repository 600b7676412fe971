import { listed, nearest, quoted, type Span } from '../../diagnostics/index.js';
import { is, pathOf, typeName } from '../../language/index.js';
import type { Component, Description, Located, Report, Value } from '../../language/index.js';
import type { CountedEntries } from './counted-entries.js';
import { ENTRY_KINDS, kindOf, NOUNS, type Section } from './kinds.js';
import { scalar, type Part } from './placed.js';
import type { Roster } from './roster.js';
import { walkMembers } from './walk.js';

/** Turns links to VMs, hosts and providers, and to groups of them, into names. */
export class Mentions {
  private readonly contents = new Map<Component, Component[]>();

  constructor(
    private readonly roster: Roster,
    private readonly counted: CountedEntries,
    private readonly description: Description,
    private readonly report: Report,
  ) {}

  /** The name of the entry that a link leads to. */
  one(component: Component, section: Section, span: Span): string | undefined {
    const [shown, noun] = [quoted(component.name), NOUNS[section]];
    const kind = ENTRY_KINDS.get(kindOf(component));
    if (kind?.section !== section) {
      const actual = kind ? `a ${NOUNS[kind.section]}` : 'a group';
      this.report.error(`${shown} is ${actual}, not a ${noun}`, span, `name a ${noun} here`);
      return undefined;
    }
    const entry = this.roster.entries.get(component);
    if (entry) return entry.name;
    this.report.add({
      message: `${shown} is not part of the fleet`,
      span,
      explain: () => ({
        notes: [{ message: 'it is outside `sfConfig`, or is marked as a template', span: component.span }],
        hint: `name a ${noun} that extends it`,
      }),
    });
    return undefined;
  }

  /** The names that a list or an item stands for, each located at its item. Nested lists are flattened. */
  many(start: Located, section: Section): Part[] {
    const parts: Part[] = [];
    const seen = new Set<Value>();
    const waiting = [start];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { value } = next;
      if (seen.has(value)) continue;
      seen.add(value);
      if (is('vector', value)) for (const item of value.items.toReversed()) waiting.push(item);
      else
        for (const name of this.namesOf(next, section))
          for (const member of this.counted.membersOf(section, name) ?? [name]) parts.push(scalar(member, next.origin));
    }
    return parts;
  }

  /** Whether a link leads to VMs or to hosts. */
  sectionOf(component: Component): 'vms' | 'hosts' | undefined {
    const entries = ENTRY_KINDS.has(kindOf(component)) ? [component] : this.entriesIn(component);
    const sections = entries.map((entry) => ENTRY_KINDS.get(kindOf(entry))?.section);
    return (['vms', 'hosts'] as const).find((section) => sections.includes(section));
  }

  /** Whether a list has named this group. */
  isListed(group: Component): boolean {
    return this.contents.has(group);
  }

  private namesOf({ value, origin }: Located, section: Section): string[] {
    if (typeof value === 'string') return this.byName(value, section, origin);
    if (is('component', value)) return this.byLink(value, section, origin);
    const hint = 'give a name in quotes, or a link';
    this.report.error(`expected a ${NOUNS[section]} or a group, but this is ${typeName(value)}`, origin, hint);
    return [];
  }

  private byLink(component: Component, section: Section, span: Span): string[] {
    const entry = this.roster.entries.get(component);
    if (entry?.kind.section === section) return [entry.name];
    const isEntry = ENTRY_KINDS.has(kindOf(component));
    const members = isEntry ? [component] : this.membersOf(component, section);
    if (members.length === 0 && this.entriesIn(component).length > 0) {
      const noun = NOUNS[section];
      this.report.error(`${quoted(component.name)} holds no ${noun}`, span, `name a ${noun}, or a group of them`);
    }
    return members.flatMap((member) => this.one(member, section, span) ?? []);
  }

  /** A name that is no group's is left for the checks that all formats share. */
  private byName(name: string, section: Section, span: Span): string[] {
    if (this.roster.sections[section].has(name) || this.counted.membersOf(section, name)) return [name];
    const groups = this.roster.groups.get(name);
    if (!groups) return this.isMisspeltGroup(name, section, span) ? [] : [name];
    const fitting = groups.filter((group) => this.membersOf(group, section).length > 0);
    if (fitting.length > 1) {
      const paths = listed(fitting.map((group) => quoted(pathOf(group))));
      this.report.error(`${quoted(name)} could be any of ${paths}`, span, 'write a link to one, without quotes');
    }
    const group = fitting[0] ?? groups.find((each) => this.entriesIn(each).length === 0);
    return group ? this.byLink(group, section, span) : [name];
  }

  private isMisspeltGroup(name: string, section: Section, span: Span): boolean {
    // It may be a member of a counted entry.
    if (/\d$/.test(name)) return false;
    const meant = nearest(name, this.roster.groups.keys()) ?? '';
    if (!this.roster.groups.get(meant)?.some((group) => this.membersOf(group, section).length > 0)) return false;
    this.report.error(`no ${NOUNS[section]} or group is named ${quoted(name)}`, span, `did you mean ${quoted(meant)}?`);
    return true;
  }

  private membersOf(group: Component, section: Section): Component[] {
    return this.entriesIn(group).filter((member) => ENTRY_KINDS.get(kindOf(member))?.section === section);
  }

  private entriesIn(group: Component): Component[] {
    const known = this.contents.get(group);
    if (known) return known;
    const found: Component[] = [];
    const visit = (component: Component): void => {
      if (ENTRY_KINDS.has(kindOf(component))) found.push(component);
    };
    walkMembers(group, visit, (attribute) => this.description.tryForce(attribute));
    this.contents.set(group, found);
    return found;
  }
}
