import { attributeOf, type VarAttribute } from '../attribute.js';
import type { Store } from '../store.js';
import { termText } from '../syntax/writer.js';
import { deref, Var, type Term } from '../term.js';
import { Enumeration } from './enumeration.js';
import { overflowError } from './errors.js';
import { IntegerSet, schedule } from './integer-set.js';
import { postOffset } from './binary.js';
import { intervalsOf, rangesOfValues, valuesIn, type Ranges } from './ranges.js';

const MOST_DESCRIBED = 12;
const LONGEST_VALUE = 40;
const VALUES_PER_STEP = 8;

/**
 * What a variable may still be, and who watches it. It starts `open`, to any term. The set holds the positions of an
 * `enumerated` domain's values. Only `integers` is a final kind, so only then may a propagator hold on to the set.
 */
export class Domain extends IntegerSet implements VarAttribute {
  kind: 'open' | 'enumerated' | 'integers';
  enumeration: Enumeration | undefined = undefined;
  /** Of an open domain: a comparison waits, since this may yet be a float. To label it makes it an integer. */
  isCompared = false;

  constructor(
    readonly variable: Var | undefined,
    min = -Infinity,
    max = Infinity,
  ) {
    super(min, max);
    this.kind = variable ? 'open' : 'integers';
  }

  override get subject(): unknown {
    const now = this.variable && deref(this.variable);
    return now instanceof Var ? now : this;
  }

  /** `value` is no variable. */
  allows(value: Term): boolean {
    if (this.enumeration) return this.has(this.enumeration.positionOf(value));
    if (this.kind === 'open') return true;
    return (typeof value === 'number' || typeof value === 'bigint') && this.has(Number(value));
  }

  valueAt(member: number): Term {
    return this.enumeration ? this.enumeration.values[member]! : member;
  }

  /** Of a finite domain, in labelling order. */
  values(most = Infinity): Term[] {
    const members = valuesIn(this.ranges(), most);
    return this.enumeration ? members.map((member) => this.valueAt(member)) : members;
  }

  keepIntegers(store: Store, allowed: Ranges): boolean {
    if (this.kind === 'integers') return this.keep(store, allowed);
    const values = this.enumeration && this.values();
    if (values?.some((value) => typeof value === 'bigint')) throw overflowError();
    const integers = values?.filter((value) => typeof value === 'number');
    this.changeKind(store, 'integers', undefined);
    if (!integers) return this.replace(store, allowed);
    return this.replace(store, rangesOfValues(integers)) && this.keep(store, allowed);
  }

  keepValues(store: Store, allowed: Enumeration): boolean {
    const { values } = allowed;
    if (this.kind !== 'open') return this.keep(store, this.membersAmong(store, values));
    this.changeKind(store, 'enumerated', allowed);
    return values.length > 0 && this.replace(store, [0, values.length - 1]);
  }

  /** What the set would hold for these values. */
  membersAmong(store: Store, values: readonly Term[]): Ranges {
    const { enumeration } = this;
    store.spend(Math.floor(values.length / VALUES_PER_STEP));
    const members = enumeration ? values.map((value) => enumeration.positionOf(value)) : values;
    return rangesOfValues(members.filter((member) => typeof member === 'number'));
  }

  boundTo(store: Store, value: Term): boolean {
    if (this.enumeration) return this.fix(store, this.enumeration.positionOf(value));
    if (this.kind === 'open') return this.wakeAll(store);
    if (typeof value === 'bigint' && this.allows(value)) throw overflowError();
    return typeof value === 'number' && this.fix(store, value);
  }

  joined(store: Store, survivor: Var): boolean {
    const heir = ensureDomain(store, survivor);
    const lists = [
      [this.onBinding, 'binding'],
      [this.onBounds, 'bounds'],
      [this.onDomain, 'domain'],
    ] as const;
    for (const [first, change] of lists)
      for (let watcher = first; watcher; watcher = watcher.next) {
        store.spend(1);
        if (!watcher.propagator.active) continue;
        heir.watch(store, watcher.propagator, change);
        watcher.propagator.noteJoin?.();
      }
    this.wakeAll(store);
    if (this.isCompared) store.trail.set(heir, 'isCompared', true);
    if (this.kind === 'open') return true;
    if (this.enumeration) {
      if (heir.kind === 'open') return heir.keepValues(store, this.enumeration) && heir.keep(store, this.ranges());
      return heir.keepValues(store, new Enumeration(this.values()));
    }
    if (!heir.keepIntegers(store, this.ranges())) return false;
    // Propagators hold this set, so it lives on as a copy of the heir.
    return postOffset(store, this, heir, 0);
  }

  describe(): string | undefined {
    if (this.kind === 'open') return undefined;
    const parts = this.enumeration
      ? this.values(MOST_DESCRIBED + 1).map((value) => termText(value, { quoted: true, most: LONGEST_VALUE }))
      : intervalsOf(this.ranges().slice(0, 2 * MOST_DESCRIBED + 2)).map(([low, high]) =>
          low === high ? String(low) : `${endText(low)}..${endText(high)}`,
        );
    return `[${parts.map((part, index) => (index < MOST_DESCRIBED ? part : '…')).join(', ')}]`;
  }

  protected override settled(store: Store): boolean {
    const { variable } = this;
    return !variable || variable.value !== undefined || store.bind(variable, this.valueAt(this.min));
  }

  private changeKind(store: Store, kind: Domain['kind'], enumeration: Enumeration | undefined): void {
    store.trail.set<Domain, 'kind'>(this, 'kind', kind);
    if (enumeration !== this.enumeration) store.trail.set<Domain, 'enumeration'>(this, 'enumeration', enumeration);
    this.wakeAll(store);
  }

  private wakeAll(store: Store): true {
    schedule(store, this.onBinding);
    schedule(store, this.onBounds);
    schedule(store, this.onDomain);
    return true;
  }
}

const endText = (end: number): string => (Number.isFinite(end) ? String(end) : end < 0 ? '-inf' : 'inf');

/** `term` is past any bound variables. An open domain counts as none. */
export function domainOf(term: Term): Domain | undefined {
  const domain = term instanceof Var ? attributeOf(term, Domain) : undefined;
  return domain?.kind === 'open' ? undefined : domain;
}

/** An integer, or a variable that ranges over integers. */
export function integerSetOf(term: Term): IntegerSet | undefined {
  if (typeof term === 'number') return constant(term);
  const domain = domainOf(term);
  return domain?.kind === 'integers' ? domain : undefined;
}

/** Stands for a part of an expression. All sets are of one class, so that propagators see one shape. */
export const anonymous = (min = -Infinity, max = Infinity): IntegerSet => new Domain(undefined, min, max);
export const constant = (value: number): IntegerSet => anonymous(value, value);
export const [FALSE, TRUE] = [constant(0), constant(1)];

export function ensureDomain(store: Store, variable: Var): Domain {
  let domain = attributeOf(variable, Domain);
  if (!domain) store.addAttribute(variable, (domain = new Domain(variable)));
  return domain;
}
