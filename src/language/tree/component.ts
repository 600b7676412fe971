import type { Span } from '../../diagnostics/index.js';
import type { Trail } from '../../logic/index.js';
import { isConstant, type Expression, type Link, type Step } from './expression.js';
import type { Influence } from './influence.js';
import type { Measure } from './measure.js';
import type { Constant, Failed, Located, Outcome, Value } from './value.js';

/** Starts the key of an attribute that no link can name: an anonymous one, or a placement. */
export const HIDDEN = '\0';
export const ANONYMOUS = '--';
/** The standard library's `Function` has it, and so has all that inherits from that. */
export const FUNCTION_MARK = 'sfIsFunction';
export const FUNCTION_CLASS = 'sfFunctionClass';
export const LAZY_FLAG = 'sfFunctionLazy';
export const GENERATOR_MARK = 'sfIsGenerator';
export const PROPOSITION_MARK = 'sfIsProposition';
export const NO_TAGS: readonly string[] = [];

/** An attribute as it stands in a file. All its copies share this. */
export interface Declaration {
  readonly name: string;
  /** The name, unless that is anonymous. */
  readonly key: string;
  readonly nameSpan: Span;
  readonly valueSpan: Span;
  /** Of a placement: the path to the component that is to get it. */
  readonly target: readonly Step[] | undefined;
  /** The component in whose body it stands. Undefined for an operand, and for what a function has made. */
  readonly home: Component | undefined;
  /** Of a placed attribute: the component that held the placement. */
  readonly placedFrom?: Component;
  /** Of a member of an Array or a Set: the attribute that it is a copy of. */
  readonly madeFrom?: Attribute;
  /** Of a member of an Array. */
  readonly index?: Constant;
  /** It comes from an included file of another format. */
  readonly imported: boolean;
  /** Of an imported attribute that stands for numbered members: those that have an attribute beside it. */
  readonly memberNames?: string[];
  /** Of such a member. */
  readonly memberOf?: { readonly whole: Declaration; readonly index: number };
  /** Where the same body has given this name to a component before, which is lost. */
  readonly replaces?: Span;
}

export function declare(name: string, nameSpan: Span, valueSpan = nameSpan, key = name): Declaration {
  return { name, key, nameSpan, valueSpan, target: undefined, home: undefined, imported: false };
}

/** Until it is carried out, a placement is keyed by its whole path. */
function keyOf({ key, target }: Declaration): string {
  return target ? `${HIDDEN}${target.map((step) => step.name).join(':')}:${key}` : key;
}

export class Attribute {
  // The link phase writes these four, and only through the trail.
  value: Outcome | undefined;
  /** Where the value was written, at the far end of any links. */
  origin: Span;
  evaluating = false;
  influence: Influence | undefined = undefined;

  constructor(
    readonly owner: Component,
    readonly declared: Declaration,
    public tags: readonly string[],
    readonly written: Expression,
    /** Unique in its component. */
    public key = keyOf(declared),
  ) {
    this.value = isConstant(written) ? written : undefined;
    this.origin = declared.valueSpan;
  }

  settle(trail: Trail, value: Outcome, origin?: Span): void {
    trail.remember<Attribute>(this, 'value');
    this.value = value;
    if (!origin) return;
    trail.remember<Attribute>(this, 'origin');
    this.origin = origin;
  }
}

/** One of the components that another extends. */
export interface Prototype {
  readonly base: Component;
  readonly namedAt: Span;
  readonly later: Prototype | undefined;
}

/** Up to this many attributes, a search of the list is as quick as an index, which would double the memory. */
const MOST_UNINDEXED = 32;

/** Shared by all empty components, of which each host and VM has several. Nothing is ever added to it. */
const NO_ATTRIBUTES: Attribute[] = [];
const [UNKNOWN, CALL, TEMPLATE] = [-1, 1, 2];

export class Component {
  readonly kind = 'component';
  private list = NO_ATTRIBUTES;
  private positions: Map<string, number> | undefined = undefined;
  /** Which of the standard library's marks it has, or `UNKNOWN` after a change. */
  private knownMarks = 0;
  /** What it extends, until that is merged in. */
  bases: readonly (Link | Component)[] | undefined = undefined;
  /** The first of those that have been merged in. A copy has none of its own. */
  prototypes: Prototype | undefined = undefined;
  /** Of a copy: the component as it stands in a file. */
  original: Component | undefined = undefined;
  /** Every `extends` inside it is merged too. */
  expanded = false;
  /** While its bases are being merged in, and while all inside it is being expanded. */
  merging = false;
  expanding = false;
  /** `extends DATA` or `extends LAZY`. */
  undeployed = false;
  /** It is the scope of an operation, a vector or the like. */
  operands = false;
  /** A base was in error, so a name that is missing here is not worth another error. */
  damaged = false;
  // The link phase writes these two, and only through the trail.
  resolution: 'started' | Measure | Failed | undefined = undefined;
  /** On all that is inside it. */
  influence: Influence | undefined = undefined;

  constructor(
    public parent: Component | undefined,
    /** The name of the attribute that it was written as, and its place. */
    readonly name: string,
    readonly span: Span,
  ) {}

  get attributes(): readonly Attribute[] {
    return this.list;
  }

  get marks(): number {
    if (this.knownMarks === UNKNOWN) {
      const isMarkedTemplate = this.has(GENERATOR_MARK) || this.has(PROPOSITION_MARK);
      this.knownMarks = (this.has(FUNCTION_MARK) ? CALL : 0) | (isMarkedTemplate ? TEMPLATE : 0);
    }
    return this.knownMarks;
  }

  /** Takes the list over. Its keys must differ. */
  setAttributes(list: Attribute[]): void {
    this.list = list.length > 0 ? list : NO_ATTRIBUTES;
    this.knownMarks = UNKNOWN;
    this.positions = undefined;
  }

  find(key: string): Attribute | undefined {
    const position = this.positionOf(key);
    return position < 0 ? undefined : this.list[position];
  }

  has(key: string): boolean {
    return this.positionOf(key) >= 0;
  }

  /** In the place of the attribute with its key, or else at the end. */
  put(attribute: Attribute): void {
    const position = this.positionOf(attribute.key);
    if (position >= 0) this.listToChange()[position] = attribute;
    else this.append(attribute);
  }

  /** `put`, for a key that is known to be new. */
  append(attribute: Attribute): void {
    this.positions?.set(attribute.key, this.list.length);
    this.listToChange().push(attribute);
  }

  add(declared: Declaration, written: Expression, tags = NO_TAGS): void {
    this.put(new Attribute(this, declared, tags, written));
  }

  /** `put`, for the link phase. An attribute with another key may take the place of the one with `key`. */
  overwrite(trail: Trail, attribute: Attribute, key = attribute.key): void {
    const position = this.positionOf(key);
    const old = this.list[position];
    const replace = (by: Attribute | undefined, at: number): void => {
      this.positions?.delete(this.list[at]?.key ?? HIDDEN);
      if (by) this.positions?.set(by.key, at);
      this.listToChange().splice(at, 1, ...(by ? [by] : []));
    };
    const at = old ? position : this.list.length;
    trail.save({ restore: () => replace(old, at) }, undefined);
    replace(attribute, at);
  }

  private listToChange(): Attribute[] {
    this.knownMarks = UNKNOWN;
    if (this.list === NO_ATTRIBUTES) this.list = [];
    return this.list;
  }

  private positionOf(key: string): number {
    const { list } = this;
    if (list.length > MOST_UNINDEXED) {
      this.positions ??= positionsIn(list);
      return this.positions.get(key) ?? -1;
    }
    for (let position = 0; position < list.length; position++) if (list[position]?.key === key) return position;
    return -1;
  }
}

function positionsIn(list: readonly Attribute[]): Map<string, number> {
  const positions = new Map<string, number>();
  list.forEach(({ key }, position) => positions.set(key, position));
  return positions;
}

export function isCall(component: Component): boolean {
  return component.operands || (component.marks & CALL) !== 0;
}

/** It extends `ArrayGenerator`, or is a proposition, so only its copies are resolved. */
export function isTemplate(component: Component): boolean {
  return (component.marks & TEMPLATE) !== 0;
}

export function isAnonymous({ key, name }: Declaration): boolean {
  return key !== name;
}

export function joinTags(older: readonly string[], newer: readonly string[]): readonly string[] {
  if (older.length === 0) return newer;
  return newer.length === 0 ? older : [...new Set([...older, ...newer])];
}

/** From the top of the file. */
export function namesOf(component: Component): string[] {
  const names: string[] = [];
  for (let at = component; at.parent; at = at.parent) if (!at.parent.operands) names.push(at.name);
  return names.reverse();
}

/** `sfConfig:web:web0`, for messages. */
export function pathOf(component: Component): string {
  return namesOf(component).join(':') || 'ROOT';
}

export interface ResolvedAttribute extends Attribute, Located {
  value: Value;
  origin: Span;
}
