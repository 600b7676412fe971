import type { Span } from '../../diagnostics/index.js';
import { goalAttributesOf, is, isSound, typeName } from '../../language/index.js';
import type { Component, Description, Located, Report } from '../../language/index.js';
import { ENTRY_KINDS, kindOf } from './kinds.js';
import type { Mentions } from './mentions.js';
import { list, mapping, named, scalar, type NamedPart, type Part } from './placed.js';
import type { PlainData } from './plain-data.js';

const WORD = /[\p{L}_][\p{L}\p{M}\p{N}_]*/gu;

/** Writes the `goals` and `values` of a `PlacementConstraint`. */
export class GoalParts {
  constructor(
    private readonly description: Description,
    private readonly mentions: Mentions,
    private readonly plain: PlainData,
    private readonly report: Report,
  ) {}

  /** The names of its goals and of the attributes that those name, none of which is a slip. */
  namesUsedIn(rule: Component): string[] {
    return goalAttributesOf(rule).flatMap(({ declared, value }) => [
      declared.name,
      ...((typeof value === 'string' && value.match(WORD)) || []),
    ]);
  }

  /** Undefined if one has an error, which is reported. */
  of(rule: Component): NamedPart[] | undefined {
    const errorsBefore = this.report.errorCount;
    const attributes = goalAttributesOf(rule);
    if (!attributes.every(isSound)) return undefined;
    for (const { value, origin } of attributes)
      if (typeof value !== 'string' && value !== null)
        this.report.error(`a goal must be a string, but this is ${typeName(value)}`, origin, 'put it in quotes');
    const goals = attributes.flatMap(({ value, origin }) => (value === null ? [] : scalar(value, origin)));

    const used = new Set(this.namesUsedIn(rule));
    const values = this.groupsListedIn(rule, used);
    for (const attribute of rule.attributes) {
      const { name, nameSpan } = attribute.declared;
      if (!used.has(name) || name === 'vms' || attributes.some((goal) => goal === attribute)) continue;
      const given = isSound(attribute) ? this.description.force(attribute) : undefined;
      if (!given) return undefined;
      if (given.value !== null) values.push(named(name, this.valueOf(given), nameSpan));
    }
    if (this.report.errorCount > errorsBefore) return undefined;
    return [named('goals', list(goals, rule.span)), named('values', mapping(values, rule.span))];
  }

  /** A group that `vms` lists is known to the goals by its name, as a counted VM is. */
  private groupsListedIn(rule: Component, used: ReadonlySet<string>): NamedPart[] {
    const vms = rule.find('vms');
    const given = vms && isSound(vms) ? this.description.force(vms) : undefined;
    const groups: NamedPart[] = [];
    for (const item of given && is('vector', given.value) ? given.value.items : given ? [given] : []) {
      const name = is('component', item.value) ? item.value.name : item.value;
      if (typeof name !== 'string' || !used.has(name)) continue;
      const members = this.mentions.many(item, 'vms');
      const isVm = is('component', item.value) ? ENTRY_KINDS.has(kindOf(item.value)) : members[0]?.data === name;
      const hosts = members.map((vm) => hostOf(vm, item.origin));
      if (!isVm) groups.push(named(name, list(hosts, item.origin)));
      else if (hosts[0] && members[0]?.data !== name) groups.push(named(name, hosts[0]));
    }
    return groups;
  }

  private valueOf(located: Located): Part {
    const { value, origin } = located;
    if (is('vector', value))
      return list(
        value.items.map((item) => this.valueOf(item)),
        origin,
      );
    if (!is('component', value)) return this.plain.of(located);
    const section = this.mentions.sectionOf(value);
    if (section === undefined) {
      const hint = 'link to one of its attributes, or to a VM, a host or a group of them';
      this.report.error('a goal cannot use this component', origin, hint);
      return scalar(null, origin);
    }
    const members = this.mentions
      .many(located, section)
      .map((name) => (section === 'vms' ? hostOf(name, origin) : name));
    const [sole] = ENTRY_KINDS.has(kindOf(value)) && members.length === 1 ? members : [];
    return sole ?? list(members, origin);
  }
}

function hostOf(vm: Part, origin: Span): Part {
  return mapping([named('vm', vm)], origin);
}
