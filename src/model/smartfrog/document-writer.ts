import { entriesOf, is, isLazy, typeName } from '../../language/index.js';
import type { Component, Description, Report, ResolvedAttribute } from '../../language/index.js';
import { lazyLocate } from '../data/locate.js';
import type { FleetDocument } from '../document.js';
import { FLEET_KEYS, isFromLibrary, SECTIONS, type Section } from './kinds.js';
import { Mentions } from './mentions.js';
import { keyed, list, mapping, scalar, type Part } from './placed.js';
import { PlainData } from './plain-data.js';
import { Roster, type Entry } from './roster.js';
import { Slips } from './slips.js';

const NAME_KEYS = new Map<string, Section>([
  ['host', 'hosts'],
  ['provider', 'providers'],
]);
const LIST_KEYS = new Map<string, Section>([
  ['vms', 'vms'],
  ['dependsOn', 'vms'],
  ['groups', 'vms'],
  ['hosts', 'hosts'],
]);

/** NULL takes back an inherited value. A bare `protect;` is more likely a slip, and is left to be refused. */
function isUnset({ value, declared }: ResolvedAttribute): boolean {
  return value === null && !declared.imported && declared.valueSpan !== declared.nameSpan;
}

/** Writes a resolved `Fleet` as a fleet document. */
export class DocumentWriter {
  private readonly roster: Roster;
  private readonly slips: Slips;
  private readonly plain: PlainData;
  private readonly mentions: Mentions;

  constructor(
    private readonly description: Description,
    private readonly report: Report,
  ) {
    this.roster = new Roster(report);
    this.slips = new Slips(report);
    this.plain = new PlainData(report, this.slips);
    this.mentions = new Mentions(this.roster, description, report);
  }

  write(fleet: Component): FleetDocument | undefined {
    const imports = this.importsAtTop();
    for (const { value } of imports) if (is('component', value)) this.roster.add(value);
    this.roster.addAllIn(fleet);

    this.slips.check(fleet, FLEET_KEYS);
    const top = new Map<string, Part>();
    // What the model says wins over what an included document says.
    const own = entriesOf(fleet).sort((a, b) => Number(b.declared.imported) - Number(a.declared.imported));
    for (const attribute of [...imports, ...own]) {
      const { name, nameSpan } = attribute.declared;
      if (!FLEET_KEYS.includes(name) || isUnset(attribute) || is('component', attribute.value)) continue;
      top.set(name, keyed(this.plain.of(attribute), nameSpan));
    }
    for (const section of SECTIONS) {
      const parts = new Map<string, Part>();
      for (const [name, entry] of this.roster.sections[section])
        if (this.inForce(entry)) parts.set(name, this.entry(entry));
      if (parts.size > 0) top.set(section, mapping(parts, fleet.span));
    }
    if (!this.plain.complete) return undefined;
    const root = mapping(top, fleet.span);
    return { data: root.node.data, locate: lazyLocate(root, (node) => node.members ?? new Map<string, Part>()) };
  }

  /** A document that is included at the top of the file belongs to the fleet too. */
  private importsAtTop(): ResolvedAttribute[] {
    const imported = [...this.description.root.attributes.values()].filter(({ declared }) => declared.imported);
    return imported.flatMap((attribute) => this.description.resolve(attribute) ?? []);
  }

  private inForce({ kind, component }: Entry): boolean {
    const when = component.attributes.get('when');
    if (kind.section !== 'rules' || !when || when.declared.imported) return true;
    const { value, origin } = when as ResolvedAttribute;
    if (typeof value === 'boolean') return value;
    const message = isLazy(value)
      ? 'a lazy `when` is not supported'
      : `\`when\` must be a boolean, but is ${typeName(value)}`;
    this.report.error(message, origin, 'give `true`, `false` or a comparison of plain values');
    return true;
  }

  private entry({ kind, component }: Entry): Part {
    this.slips.check(component, [...kind.keys, 'name', ...(kind.section === 'rules' ? ['when'] : [])]);
    const parts = new Map<string, Part>();
    if (kind.type !== undefined) parts.set('type', scalar(kind.type, component.span));
    for (const attribute of entriesOf(component)) {
      const { name, nameSpan, imported } = attribute.declared;
      if (!kind.keys.includes(name)) {
        // An unknown key of an included document goes through, to be refused as it would be in a model of its own.
        if (imported) parts.set(name, keyed(this.plain.of(attribute), nameSpan));
      } else if (isFromLibrary(attribute)) {
        // What the user has placed into the library's empty component stands for it.
        const part = this.plain.of(attribute);
        const [first] = part.node.members?.values() ?? [];
        if (first) parts.set(name, { node: part.node, key: first.key, value: first.key });
      } else if (!isUnset(attribute)) parts.set(name, keyed(this.valueOf(attribute), nameSpan));
    }
    return keyed(mapping(parts, component.span), component.span);
  }

  private valueOf(attribute: ResolvedAttribute): Part {
    const { name, imported } = attribute.declared;
    const section = NAME_KEYS.get(name) ?? LIST_KEYS.get(name);
    if (!section) return this.plain.of(attribute);
    const forced = this.description.force(attribute);
    const errorsBefore = this.report.errorCount;
    const part = forced && this.mention(forced, section, imported);
    if (!part || this.report.errorCount > errorsBefore) this.plain.complete = false;
    return part ?? scalar(null, attribute.origin);
  }

  private mention(attribute: ResolvedAttribute, section: Section, imported: boolean): Part {
    const { value, origin, declared } = attribute;
    const isLink = is('component', value) && !imported;
    if (NAME_KEYS.has(declared.name))
      return isLink ? scalar(this.mentions.one(value, section, origin), origin) : this.plain.of(attribute);
    if (!isLink && !is('vector', value)) return this.plain.of(attribute);
    if (declared.name !== 'groups') return list(this.mentions.many(attribute, section), origin);
    const groups = is('vector', value) ? value.items : entriesOf(value);
    return list(
      groups.map((group) => list(this.mentions.many(group, section), group.origin)),
      origin,
    );
  }
}
