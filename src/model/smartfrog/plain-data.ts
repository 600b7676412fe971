import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { quoted, type Span } from '../../diagnostics/index.js';
import { entriesOf, excessOf, isAnonymous, shortestNumber } from '../../language/index.js';
import type { Component, Located, Report, ResolvedAttribute } from '../../language/index.js';
import { ONLY_IN_VM_SETTINGS } from '../fleet/late-references.js';
import { isWaitingCheck } from './checks.js';
import { ENTRY_KINDS, kindOf, METRIC_KINDS, SECRET_KEYS } from './kinds.js';
import type { LazyValues, Unfolded } from './lazy-values.js';
import { list, mapping, named, scalar, type NamedPart, type Part } from './placed.js';
import type { Slips } from './slips.js';

const MOST_CHARACTERS = 10_000_000;

/** A vector with a lazy item is a lazy call, so only attributes have lazy values. */
const isAttribute = (located: Located): located is ResolvedAttribute => 'declared' in located;

/** Turns values into the plain data of a fleet document. */
export class PlainData {
  /** Many VMs may link to the same settings. */
  private readonly converted = new Map<Component, Part>();
  /** Those with lazy values, which count against the limits and are allowed or not at each place where they stand. */
  private readonly unshared = new Set<Component>();
  private lazyValuesRead = 0;
  private takesLateValues = false;

  constructor(
    private readonly report: Report,
    private readonly slips: Slips,
    private readonly lazy: LazyValues,
    private readonly modelFolder: string,
  ) {}

  of(located: Located, takesLateValues = false): Part {
    this.takesLateValues = takesLateValues;
    this.lazy.startCounting();
    return this.withinLimits(located);
  }

  private withinLimits(located: Located): Part {
    const excess = excessOf(located.value, MOST_CHARACTERS);
    if (excess === undefined) return this.convert(located);
    return this.refuse(`this value ${excess}`, located.origin, 'look for values that hold one another many times');
  }

  /** Whether it has been read as part of a value. */
  holds(component: Component): boolean {
    return this.converted.has(component) || this.unshared.has(component);
  }

  private refuse(message: string, span: Span, hint: string): Part {
    this.report.error(message, span, hint);
    return scalar(null, span);
  }

  private convert(located: Located): Part {
    const { value, origin } = located;
    const amount = this.slips.amountMeant(located);
    if (amount !== undefined) return scalar(amount, origin);
    if (typeof value === 'bigint') {
      if (Number.isSafeInteger(Number(value))) return scalar(Number(value), origin);
      return this.refuse('this number is too large to be kept exactly', origin, 'put it in quotes');
    }
    if (typeof value !== 'object' || value === null) return scalar(value, origin);
    switch (value.kind) {
      case 'Float':
      case 'Double':
        return scalar(shortestNumber(value), origin);
      case 'binary':
        return this.refuse('binary data is not supported in a fleet', origin, 'give a string');
      case 'unknown':
        return this.refuse('this variable has no value', origin, 'bind it in a constraint');
      case 'deferred':
        if (!value.spreads || !isAttribute(located))
          return this.refuse('a `DATA` value is not supported here', origin, 'give the value, or a plain link to it');
        this.lazyValuesRead++;
        return this.lazy.read(located, (found) => this.unfolded(found)) ?? scalar(null, origin);
      case 'vector': {
        const items = value.items.map((item) => this.convert(item));
        return list(items, origin);
      }
      case 'component': {
        const readBefore = this.lazyValuesRead;
        const part = this.converted.get(value) ?? this.component(value, origin);
        if (this.lazyValuesRead === readBefore) this.converted.set(value, part);
        else this.unshared.add(value);
        return part;
      }
    }
  }

  private unfolded(found: Unfolded): Part {
    if ('value' in found) return this.withinLimits(found);
    const { origin } = found;
    const listOf = (parts: readonly Unfolded[]): Part =>
      list(
        parts.map((part) => this.unfolded(part)),
        origin,
      );
    if ('items' in found) return listOf(found.items);
    if (!this.takesLateValues) return this.refuse(ONLY_IN_VM_SETTINGS, origin, 'write the value');
    const reference = (kind: string, part: Part): Part =>
      mapping([named('lazy', mapping([named(kind, part, origin)], origin), origin)], origin);
    if ('concat' in found) return reference('concat', listOf(found.concat));
    const { vm, output } = found.source;
    if (!output) return reference('host', scalar(vm, origin));
    return reference('output', listOf([vm, ...output].map((value) => ({ value, origin }))));
  }

  private component(component: Component, origin: Span): Part {
    const kind = kindOf(component);
    if (ENTRY_KINDS.has(kind) || METRIC_KINDS.has(kind))
      return this.refuse(`a ${quoted(kind ?? '')} cannot stand here`, origin, 'link to one of its attributes');
    const entries = entriesOf(component).filter((entry) => !isWaitingCheck(entry));
    if (kind !== 'Secret') return this.mapping(entries, component);
    this.slips.check(component, SECRET_KEYS);
    const known = entries.filter(({ declared }) => SECRET_KEYS.includes(declared.name));
    return mapping([named('secret', this.mapping(known, component), component.span)], component.span);
  }

  /** Not made absolute, because settings must have the same fingerprint in every checkout. */
  private fromModelFolder(path: string, { file }: Span): string {
    const folder = dirname(file.path);
    return isAbsolute(path) || folder === this.modelFolder ? path : relative(this.modelFolder, resolve(folder, path));
  }

  private mapping(entries: readonly ResolvedAttribute[], component: Component): Part {
    const isSecret = kindOf(component) === 'Secret' || component.name === 'secret';
    const members: NamedPart[] = [];
    for (const entry of entries) {
      const { declared, value, origin } = entry;
      if (value === null && this.slips.isAt(declared.nameSpan)) continue;
      if (isAnonymous(declared))
        this.refuse('this attribute needs a name', declared.nameSpan, 'write one in place of `--`');
      const isPath = isSecret && declared.name === 'file' && typeof value === 'string' && value !== '';
      const part = isPath ? scalar(this.fromModelFolder(value, origin), origin) : this.convert(entry);
      members.push(named(declared.name, part, declared.nameSpan));
    }
    return mapping(members, component.span);
  }
}
