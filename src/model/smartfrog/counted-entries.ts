import { quoted } from '../../diagnostics/index.js';
import { bodyOf, is, type Attribute, type Component, type Declaration, type Report } from '../../language/index.js';
import type { Section } from './kinds.js';
import { countOf } from './numbered.js';
import type { Entry, Roster } from './roster.js';

/** What has been placed into this member alone, at any depth. */
function ownAttributes(member: Component, whole: Component | undefined): Attribute[] {
  return member.attributes.flatMap((attribute) => {
    const shared = whole?.find(attribute.key);
    if (!whole && attribute.declared.imported) {
      const body = bodyOf(attribute.written);
      return body ? ownAttributes(body, undefined) : [];
    }
    if (shared?.declared.nameSpan !== attribute.declared.nameSpan) return [attribute];
    const { written } = attribute;
    return is('component', written) ? ownAttributes(written, bodyOf(shared.written)) : [];
  });
}

/** Brings the numbered members of included entries into the roster. */
export class CountedEntries {
  /** The entries that are declared member by member, with their members' names. */
  private readonly split = new Map<string, readonly string[]>();

  constructor(
    private readonly roster: Roster,
    private readonly report: Report,
  ) {}

  /** The members of a counted entry that is no longer declared as one. */
  membersOf(section: Section, name: string): readonly string[] | undefined {
    return this.split.size === 0 ? undefined : this.split.get(`${section} ${name}`);
  }

  /** Names the numbered members that stand in `scope`. An entry is split only if one of them has been changed alone. */
  addIn(scope: Component): void {
    // Apart from the rest, which V8 would otherwise compile and throw away again for each of thousands of scopes.
    if (scope.attributes.some(({ declared }) => declared.memberOf)) this.addAllIn(scope);
  }

  private addAllIn(scope: Component): void {
    const byWhole = new Map<Declaration, Map<number, Component>>();
    for (const {
      declared: { memberOf },
      value,
    } of scope.attributes) {
      if (!memberOf || !is('component', value)) continue;
      const members = byWhole.get(memberOf.whole) ?? new Map<number, Component>();
      byWhole.set(memberOf.whole, members.set(memberOf.index, value));
    }
    const values = new Map(Array.from(scope.attributes, ({ declared, value }) => [declared, value]));
    for (const [declared, members] of byWhole) {
      const value = values.get(declared);
      this.add(is('component', value) ? this.roster.entries.get(value) : undefined, members);
    }
  }

  private add(whole: Entry | undefined, members: ReadonlyMap<number, Component>): void {
    const count = countOf(whole?.component.find('count')?.value) ?? 0;
    const changed: Component[] = [];
    for (const [index, component] of members) {
      const own = ownAttributes(component, whole?.component);
      if (whole && index < count) {
        this.roster.entries.set(component, { name: `${whole.name}${index}`, kind: whole.kind, component });
        if (own.length > 0) changed.push(component);
        for (const attribute of own) if (attribute.owner === component) this.checkOwn(attribute);
      } else if (own[0]) {
        const hint = 'its entry has been replaced or has a lower `count`; remove this';
        this.report.error(`${quoted(component.name)} is not part of the fleet`, own[0].declared.nameSpan, hint);
      }
    }
    if (!whole || changed.length === 0) return;
    const { name, kind } = whole;
    const names = Array.from({ length: count }, (_, index) => `${name}${index}`);
    this.roster.sections[kind.section].delete(name);
    this.split.set(`${kind.section} ${name}`, names);
    names.forEach((member, index) => {
      this.roster.declare({ name: member, kind, component: members.get(index) ?? whole.component, numbered: true });
    });
    for (const component of changed) this.roster.addAllIn(component);
  }

  private checkOwn({ declared: { name, nameSpan } }: Attribute): void {
    if (name !== 'name' && name !== 'count') return;
    this.report.error(`${quoted(name)} cannot be set for one numbered member`, nameSpan, 'set it for the whole entry');
  }
}
