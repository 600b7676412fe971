import { quoted, type Note } from '../../diagnostics/index.js';
import { ANONYMOUS, pathOf, type Attribute, type Component, type Prototype } from './component.js';
import { is } from './value.js';

/** `sfConfig:web:port`. An operand goes by the attribute that it is part of. */
export function attributePath({ owner, declared }: Attribute): string {
  if (owner.operands) return pathOf(owner);
  return owner.parent ? `${pathOf(owner)}:${declared.name}` : declared.name;
}

/** The attribute in whose value `component` is written, past any operation or vector that it stands in. */
export function holderOf(component: Component): Attribute | undefined {
  let outermost = component;
  while (outermost.parent?.operands) outermost = outermost.parent;
  const { parent, name, span } = outermost;
  if (name !== ANONYMOUS) return parent?.find(name);
  return parent?.attributes.find(({ written }) => {
    const body = is('call', written) ? written.body : written;
    return is('component', body) && body.span === span;
  });
}

interface Hop {
  readonly heir: Component;
  readonly prototype: Prototype;
}

/** Each `extends` between a component and one that it inherits from. Later prototypes win, so they are tried first. */
function hopsBetween(heir: Component, ancestor: Component | undefined): Hop[] {
  const reachedBy = new Map<Component, Hop>();
  const waiting = [heir];
  for (let next = waiting.pop(); next && next !== ancestor; next = waiting.pop()) {
    for (let prototype = next.prototypes; prototype; prototype = prototype.later) {
      const base = prototype.base.original ?? prototype.base;
      if (reachedBy.has(base)) continue;
      reachedBy.set(base, { heir: next, prototype });
      waiting.push(base);
    }
  }
  const hops: Hop[] = [];
  for (
    let hop = ancestor && reachedBy.get(ancestor);
    hop;
    hop = hop.heir === heir ? undefined : reachedBy.get(hop.heir)
  )
    hops.push(hop);
  return hops.reverse();
}

function extendsNote({ heir, prototype }: Hop): Note {
  return { message: `${quoted(pathOf(heir))} extends ${quoted(pathOf(prototype.base))}`, span: prototype.namedAt };
}

/** How an attribute came to stand where it does, from the outermost heir to the template in which it is written. */
export function lineageOf(attribute: Attribute): Note[] {
  const { madeFrom, placedFrom, home } = attribute.declared;
  if (madeFrom) {
    const message = `${quoted(attributePath(attribute))} is a copy of ${quoted(madeFrom.declared.name)}`;
    return [...lineageOf(madeFrom), { message, span: madeFrom.declared.nameSpan }];
  }
  const component = placedFrom ?? attribute.owner;
  const holder = component.original || component.operands ? holderOf(component) : undefined;
  const hops = hopsBetween(component.original ?? component, home);
  return [...(holder ? lineageOf(holder) : []), ...hops.map(extendsNote)];
}

/** The nearest component around an attribute that has a body in some file, and the names that lead down from it. */
export function writtenAround(owner: Component, name: string): { component: Component; path: string[] } {
  const path: string[] = [];
  for (;;) {
    if (!owner.operands) path.unshift(name);
    let holder = owner.original || owner.operands ? holderOf(owner) : undefined;
    // What is set in a generator holds for all its copies.
    holder = holder?.declared.madeFrom ?? holder;
    if (!holder) return { component: owner, path };
    const { written } = holder;
    if (is('link', written) && owner.original) return { component: owner.original, path };
    if (is('component', written) && !written.original && !owner.operands) return { component: written, path };
    [owner, name] = [holder.owner, holder.declared.name];
  }
}
