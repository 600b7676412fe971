import { append } from '../../collections/index.js';
import { quoted } from '../../diagnostics/index.js';
import { bodyOf, is, isCall, isLazy, isSound, pathOf, policyIn, typeName } from '../../language/index.js';
import type { Component, Deferred, Report, ResolvedAttribute, Value } from '../../language/index.js';
import { ENTRY_KINDS, kindOf, METRIC_KINDS, NOUNS, type EntryKind, type Section } from './kinds.js';
import { isNumberedMember } from './numbered.js';
import { walkMembers } from './walk.js';

export interface Entry {
  readonly name: string;
  readonly kind: EntryKind;
  readonly component: Component;
  /** It is one member of a counted entry, whose `count` is not its own. */
  readonly numbered?: boolean;
}

/** The name of the attribute that it is the value of, past any `IF` or vector that it stands in. */
function attributeName(component: Component): string {
  let outermost = component;
  while (outermost.parent && isCall(outermost.parent)) outermost = outermost.parent;
  return outermost.name;
}

/** A component is written among the arguments of this lazy call, as a generator or as a branch. */
function holdsComponent({ expression }: Deferred): boolean {
  const attributes = bodyOf(expression)?.attributes ?? [];
  return attributes.some(({ written, declared }) => is('component', written) || declared.name === 'generator');
}

/** The providers, hosts, VMs, rules and balancers of a fleet by name, and the groups that they stand in. */
export class Roster {
  readonly sections: Readonly<Record<Section, Map<string, Entry>>> = {
    providers: new Map(),
    hosts: new Map(),
    vms: new Map(),
    rules: new Map(),
    policies: new Map(),
  };
  readonly entries = new Map<Component, Entry>();
  readonly groups = new Map<string, Component[]>();
  readonly metrics = new Set<Component>();
  /** False if an error may have hidden a member, or its name. */
  complete = true;
  private unnamedRules = 0;

  constructor(private readonly report: Report) {}

  addAllIn(fleet: Component): void {
    this.checkComplete(fleet);
    walkMembers(
      fleet,
      (component) => this.add(component),
      (attribute) => this.eagerValue(attribute),
    );
  }

  add(component: Component): void {
    if (this.entries.has(component) || isNumberedMember(component)) return;
    this.checkComplete(component);
    const kindName = kindOf(component);
    const kind = ENTRY_KINDS.get(kindName);
    if (kind) {
      const entry = { name: this.nameOf(component, kind), kind, component };
      this.entries.set(component, entry);
      this.declare(entry);
    } else if (METRIC_KINDS.has(kindName)) {
      this.metrics.add(component);
    } else {
      append(this.groups, attributeName(component), component);
    }
  }

  private checkComplete({ attributes }: Component): void {
    for (const { value, written, declared } of attributes)
      if (is('failed', value) && (declared.name === 'name' || bodyOf(written))) this.complete = false;
  }

  /** A lazy call that would give components must not pass for a group with nothing in it. */
  private eagerValue({ value, declared }: ResolvedAttribute): Value {
    if (isLazy(value) && holdsComponent(value) && !policyIn(value)) {
      const message = `${quoted(declared.name)} depends on a lazy value, which is not supported for members of a fleet`;
      this.report.error(message, declared.nameSpan, 'remove the `LAZY`');
      this.complete = false;
    }
    return value;
  }

  private nameOf(component: Component, kind: EntryKind): string {
    const own = component.find('name');
    const noun = NOUNS[kind.section];
    // In an included document, `name` is an unknown key like any other.
    if (own && isSound(own) && !own.declared.imported && own.value !== null) {
      const { value, origin } = own;
      if (typeof value === 'string') return value;
      this.report.error(`a ${noun}'s \`name\` must be a string, but is ${typeName(value)}`, origin, 'give a string');
    }
    const name = attributeName(component);
    if (name !== '--') return name;
    if (kind.section !== 'rules')
      this.report.error(
        `this ${noun} has no name`,
        component.span,
        'write a name in place of `--`, or give it a `name`',
      );
    return `${kind.type ?? noun}-${++this.unnamedRules}`;
  }

  declare(entry: Entry): void {
    const { name, kind, component } = entry;
    const first = this.sections[kind.section].get(name)?.component;
    if (!first) {
      this.sections[kind.section].set(name, entry);
      return;
    }
    this.report.add({
      message: `two ${kind.section === 'vms' ? 'VMs' : kind.section} are named ${quoted(name)}`,
      span: component.span,
      explain: () => ({
        notes: [{ message: `the first is ${quoted(pathOf(first))}`, span: first.span }],
        hint: `rename ${quoted(pathOf(component))}, or give it a \`name\` of its own`,
      }),
    });
  }
}
