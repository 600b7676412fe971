import { counted, quoted, type Span } from '../../diagnostics/index.js';
import { entriesOf, is, isLazy, isSound, typeName } from '../../language/index.js';
import type { Attribute, Component, Description, Report, ResolvedAttribute } from '../../language/index.js';
import type { Extra, FleetDocument } from '../document.js';
import { settleWaitingChecks, warnOfIdleChecks } from './checks.js';
import { CountedEntries } from './counted-entries.js';
import { GoalParts } from './goal-parts.js';
import { ENTRY_KINDS, FLEET_KEYS, isFromLibrary, KIND_MARK, kindOf, METRIC_KINDS, NOUNS, SECTIONS } from './kinds.js';
import type { Section } from './kinds.js';
import { LazyValues } from './lazy-values.js';
import { refuseLiveAttribute } from './live-attributes.js';
import { refuseRepeatedNames, warnOfKindless } from './lost-members.js';
import { Mentions } from './mentions.js';
import { findMetrics } from './metrics.js';
import { list, locateIn, mapping, named, scalar, type NamedPart, type Part } from './placed.js';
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

const ATTRIBUTE_NAMES = new Map(
  [...ENTRY_KINDS.values()].map((kind) => [
    kind,
    [...kind.keys, 'name', ...(kind.section === 'rules' ? ['when'] : [])],
  ]),
);

/** Take the place of a VM's value that has an error, so that the rest of the model can still be checked. */
const VM_STAND_INS = new Map<string, unknown>(
  Object.entries({ cpu: 1, memory: 1024, host: null, dependsOn: [], movable: true, protect: false }),
);

function isUnset(attribute: Attribute): boolean {
  const { value, declared } = attribute;
  if (is('component', value)) return value.attributes.length === 0 && isFromLibrary(attribute);
  // NULL takes back an inherited value. A bare `protect;` is more likely a slip, and is left to be refused.
  return value === null && !declared.imported && declared.valueSpan !== declared.nameSpan;
}

/** Writes a resolved `Fleet` as a fleet document. */
export class DocumentWriter {
  readonly roster: Roster;
  /** After `write`, the name of each metric. */
  metrics: ReadonlyMap<Component, string> = new Map();
  private readonly counted: CountedEntries;
  private readonly slips: Slips;
  private readonly plain: PlainData;
  private readonly mentions: Mentions;
  private readonly goals: GoalParts;
  private checkable = true;

  constructor(
    private readonly description: Description,
    /** Where the attributes that are extended or linked to are named. */
    private readonly used: ReadonlySet<Span>,
    private readonly report: Report,
    modelFolder: string,
  ) {
    this.roster = new Roster(report);
    this.counted = new CountedEntries(this.roster, report);
    this.slips = new Slips(report);
    this.mentions = new Mentions(this.roster, this.counted, description, report);
    this.plain = new PlainData(report, this.slips, new LazyValues(description, this.mentions, report), modelFolder);
    this.goals = new GoalParts(description, this.mentions, this.plain, report);
  }

  /** Despite errors it gives a document, so that more can be found, unless checking it would only echo them. */
  write(fleet: Component): FleetDocument | undefined {
    const imports = this.importsAtTop();
    for (const { value } of imports) if (is('component', value)) this.roster.add(value);
    this.roster.addAllIn(fleet);
    const { root: file } = this.description;
    const scopes = [fleet, ...[...this.roster.groups.values()].flat(), ...this.roster.entries.keys()];
    for (const scope of [file, ...scopes]) {
      refuseRepeatedNames(scope, this.report);
      this.counted.addIn(scope);
    }
    settleWaitingChecks(fleet, this.description);

    this.slips.check(fleet, FLEET_KEYS);
    const top: NamedPart[] = [];
    // What the model says wins over what an included document says.
    const own = entriesOf(fleet).sort((a, b) => Number(b.declared.imported) - Number(a.declared.imported));
    for (const attribute of [...imports, ...own]) {
      const { name } = attribute.declared;
      if (!FLEET_KEYS.includes(name) || isUnset(attribute) || is('component', attribute.value)) continue;
      const part = this.partOf(attribute);
      if (part) top.push(part);
      else this.checkable = false;
    }
    for (const section of SECTIONS) {
      const parts = this.entries(section);
      if (parts.length > 0 || section === 'vms') top.push(named(section, mapping(parts, fleet.span)));
    }
    this.metrics = findMetrics(fleet, scopes, this.roster.metrics, this.description, this.report);
    const metrics = [...this.metrics].flatMap(([component, name]) => this.metric(component, name) ?? []);
    if (!this.checkable || !this.roster.complete) return undefined;
    warnOfKindless(this.roster, (component) => this.isUsed(component), this.report);
    warnOfIdleChecks(file, this.used, this.report);
    return {
      data: mapping(top, fleet.span).data,
      metrics: new Map(metrics.map(({ name, data }) => [name, data])),
      locate: locateIn(mapping([...top, named('metrics', mapping(metrics, fleet.span))], fleet.span)),
      extrasOf: (section, name) => this.extrasOf(this.roster.sections[section].get(name)),
    };
  }

  private isUsed(component: Component): boolean {
    return this.used.has(component.span) || this.mentions.isListed(component) || this.plain.holds(component);
  }

  private extrasOf(entry: Entry | undefined): Extra[] {
    if (!entry) return [];
    return entriesOf(entry.component).flatMap(({ declared: { name, nameSpan, imported }, value }) => {
      if (imported || name === 'name' || entry.kind.keys.includes(name)) return [];
      const isMember = is('component', value) && ENTRY_KINDS.has(kindOf(value));
      return isMember || this.used.has(nameSpan) || this.slips.isAt(nameSpan) ? [] : { key: name, span: nameSpan };
    });
  }

  /** A document that is included at the top of the file belongs to the fleet too. */
  private importsAtTop(): ResolvedAttribute[] {
    const imported = this.description.root.attributes.filter(({ declared }) => declared.imported);
    const resolved = imported.flatMap((attribute) => this.description.resolve(attribute) ?? []);
    if (resolved.length < imported.length) this.checkable = false;
    return resolved;
  }

  private inForce({ kind, component }: Entry): boolean {
    const when = kind.section === 'rules' ? component.find('when') : undefined;
    if (!when || when.declared.imported || !isSound(when)) return true;
    const { value, origin } = when;
    if (typeof value === 'boolean') return value;
    // A lazy one is judged whenever a plan is made.
    if (!isLazy(value))
      this.report.error(
        `\`when\` must be a boolean, but is ${typeName(value)}`,
        origin,
        'give `true`, `false` or a comparison',
      );
    return true;
  }

  private entries(section: Section): NamedPart[] {
    const parts: NamedPart[] = [];
    for (const entry of this.roster.sections[section].values()) {
      const part = this.inForce(entry) && this.entry(entry);
      if (part) parts.push(named(entry.name, part, entry.component.span));
    }
    return parts;
  }

  /** Undefined for a rule or a policy that has an error: nothing refers to one, so it can be left out. */
  private entry({ kind, component, numbered }: Entry): Part | undefined {
    const hasGoals = kind.type === 'constraint';
    refuseLiveAttribute(component, this.report);
    if (kind.section === 'policies') this.refuseConditions(component);
    this.slips.check(component, ATTRIBUTE_NAMES.get(kind) ?? [], hasGoals ? this.goals.namesUsedIn(component) : []);
    const parts: NamedPart[] = [];
    if (kind.type !== undefined) parts.push(named('type', scalar(kind.type, component.span)));
    const broken: string[] = [];
    for (const attribute of component.attributes) {
      const { name, imported } = attribute.declared;
      // An unknown key of an included document goes through, to be refused as it would be in a model of its own.
      const wanted = kind.keys.includes(name) || (imported && name !== KIND_MARK);
      if (!wanted || isUnset(attribute) || (numbered && name === 'count')) continue;
      const part = this.partOf(attribute);
      if (part) parts.push(part);
      else broken.push(name);
    }
    if (broken.length > 0 && (kind.section === 'rules' || kind.section === 'policies')) return undefined;
    const goals = hasGoals ? this.goals.of(component) : [];
    if (!goals) return undefined;
    for (const part of goals) parts.push(part);
    for (const name of broken) {
      const standIn = kind.section === 'vms' ? VM_STAND_INS.get(name) : undefined;
      if (standIn === undefined) this.checkable = false;
      else parts.push(named(name, scalar(standIn, component.span)));
    }
    return mapping(parts, component.span);
  }

  /** Taken for the user's own attributes, these would let it move VMs when it was meant not to. */
  private refuseConditions(balance: Component): void {
    for (const { declared } of balance.attributes)
      if (!declared.imported && (declared.name === 'when' || declared.name === 'guard'))
        this.report.error(
          `a \`Balance\` takes no ${quoted(declared.name)}`,
          declared.nameSpan,
          'it acts when a host is over its `threshold`',
        );
  }

  /** Undefined if it has an error, which is reported. */
  private metric(component: Component, name: string): NamedPart | undefined {
    const { type, keys = [] } = METRIC_KINDS.get(kindOf(component)) ?? {};
    refuseLiveAttribute(component, this.report);
    this.slips.check(component, keys);
    const given = component.attributes.filter((one) => keys.includes(one.declared.name) && !isUnset(one));
    const parts = [named('type', scalar(type, component.span)), ...given.map((attribute) => this.partOf(attribute))];
    return parts.every((part) => part !== undefined)
      ? named(name, mapping(parts, component.span), component.span)
      : undefined;
  }

  /** Undefined if the value has an error, which is reported. */
  private partOf(attribute: Attribute): NamedPart | undefined {
    if (!isSound(attribute)) return undefined;
    const { name, nameSpan, imported } = attribute.declared;
    const errorsBefore = this.report.errorCount;
    const section = NAME_KEYS.get(name) ?? LIST_KEYS.get(name);
    const given = section ? this.description.force(attribute) : attribute;
    const takesLateValues = name === 'settings' && kindOf(attribute.owner) === 'VM';
    const part = given && (section ? this.mention(given, section, imported) : this.plain.of(given, takesLateValues));
    if (!part || this.report.errorCount > errorsBefore) return undefined;
    if (!isFromLibrary(attribute)) return named(name, part, nameSpan);
    // The first thing that the user has placed into the library's empty component stands for it.
    const first = part.members?.[0]?.key;
    return { data: part.data, name, key: first, value: first, members: part.members };
  }

  private mention(attribute: ResolvedAttribute, section: Section, imported: boolean): Part {
    const { value, origin, declared } = attribute;
    const isLink = is('component', value) && !imported;
    if (NAME_KEYS.has(declared.name)) {
      const name = isLink ? this.mentions.one(value, section, origin) : value;
      const members = typeof name === 'string' && this.counted.membersOf(section, name);
      if (members) {
        const message = `${quoted(name)} stands for ${counted(members.length, NOUNS[section])}, and one is needed here`;
        this.report.error(message, origin, `name a member, such as ${quoted(`${name}0`)}, or use a \`Pin\` rule`);
      }
      return isLink ? scalar(name, origin) : this.plain.of(attribute);
    }
    if (!isLink && !is('vector', value)) return this.plain.of(attribute);
    if (declared.name !== 'groups') return list(this.mentions.many(attribute, section), origin);
    const groups = is('vector', value) ? value.items : entriesOf(value);
    return list(
      groups.map((group) => list(this.mentions.many(group, section), group.origin)),
      origin,
    );
  }
}
