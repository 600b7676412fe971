import { Attribute, isCall, LAZY_FLAG, NO_TAGS } from '../tree/component.js';
import type { Expression } from '../tree/expression.js';
import { is, isLazy, type Deferred } from '../tree/value.js';
import type { Machine } from './machine.js';

export function isWrittenLazy(expression: Expression): boolean {
  if ((is('link', expression) || is('call', expression)) && expression.mode !== 'eager')
    return expression.mode === 'LAZY';
  const body = is('call', expression) ? expression.body : expression;
  return is('component', body) && isCall(body) && body.find(LAZY_FLAG)?.written === true;
}

/** Attributes that evaluate what another leaves alone. Their own state is trailed, so this cache needs no undoing. */
export class StandIns {
  private readonly made = new WeakMap<Deferred | Attribute, Attribute>();
  private forced: WeakSet<Attribute> | undefined;

  constructor(private readonly machine: Machine) {}

  /** The attribute will be evaluated as if neither it nor what it reaches were `LAZY`. */
  force(attribute: Attribute): Attribute {
    (this.forced ??= new WeakSet()).add(attribute);
    return attribute;
  }

  isForced(attribute: Attribute): boolean {
    return this.forced?.has(attribute) ?? false;
  }

  /** An attribute whose value is what `lazy` gives when it is forced. */
  of(lazy: Deferred, holder: Attribute): Attribute {
    let standIn = this.made.get(lazy);
    if (!standIn) {
      standIn = this.force(new Attribute(lazy.scope, holder.declared, NO_TAGS, lazy.expression));
      this.made.set(lazy, standIn);
    }
    return standIn;
  }

  /** What a link reads: `sfIgnoreLink` leaves an attribute alone in its own place only. */
  unignored(attribute: Attribute): Attribute {
    const { owner, declared, tags, written } = attribute;
    if (!tags.includes('sfIgnoreLink') || (is('component', written) && !isCall(written))) return attribute;
    let standIn = this.made.get(attribute);
    if (!standIn) this.made.set(attribute, (standIn = new Attribute(owner, declared, NO_TAGS, written)));
    return standIn;
  }

  /** The attribute to read for `attribute`: itself, or, for a reader that is forced, a stand-in without the `LAZY`. */
  source(attribute: Attribute, reader: Attribute): Attribute {
    if (!this.isForced(reader)) return attribute;
    // A `LAZY` link is evaluated at once, with no frame, so the reader would never be asked again.
    if (attribute.value === undefined && !attribute.evaluating && isWrittenLazy(attribute.written))
      this.machine.evaluate(attribute);
    if (!isLazy(attribute.value)) return attribute;
    this.machine.depend(attribute.influence);
    return this.of(attribute.value, attribute);
  }
}
