import { quoted, type ProblemDetails } from '../../diagnostics/index.js';
import { Attribute, pathOf, type Component } from '../tree/component.js';
import { attributePath, holderOf, writtenAround } from '../tree/lineage.js';
import { cycleText } from '../tree/lookup.js';
import { is, type Failed } from '../tree/value.js';
import { failed } from './failed.js';
import type { Frame } from './machine.js';

/** The names of what the frames work on, from the one for `again` up to `top`. */
function cycleThrough(top: Frame | undefined, again: Attribute | Component): string[] {
  const names: string[] = [];
  for (let frame = top; frame; frame = frame.below) {
    const { subject } = frame;
    if (!(subject instanceof Attribute)) names.push(pathOf(subject));
    else if (!subject.owner.operands || subject === again) names.push(attributePath(subject));
    if (subject === again) break;
  }
  return names.reverse();
}

/** It is not a link with a longer path, which would have been written on purpose. */
const findsItself = ({ written }: Attribute): boolean => !is('link', written) || written.steps.length === 1;

export function dependsOnItself(attribute: Attribute, top: Frame | undefined): Failed {
  const { declared, owner } = attribute;
  const explain = (): ProblemDetails => {
    const cycle = cycleThrough(top, attribute);
    const nearest = owner.operands
      ? `inside this operation, ${quoted(declared.name)} names an operand; write ${quoted(`PARENT:ATTRIB ${declared.name}`)}`
      : `a link finds its own attribute first; for one further out, write ${quoted(`PARENT:ATTRIB ${declared.name}`)}`;
    const hint = cycle.length === 1 && findsItself(attribute) ? nearest : 'give one of these a value';
    return { notes: [{ message: cycleText(cycle) }], hint };
  };
  const message = `${quoted(owner.operands ? owner.name : declared.name)} depends on itself`;
  return failed({ message, span: declared.valueSpan, about: attribute, explain }, true);
}

export function containsItself(component: Component, link: Attribute, top: Frame | undefined): Failed {
  // A cycle of prototypes has been reported, and this is the same one again.
  if (component.damaged) return failed(undefined, true);
  const explain = (): ProblemDetails => ({
    notes: [{ message: cycleText([...cycleThrough(top, component), attributePath(link)]) }],
    hint: 'link to one of its attributes, or make the link `LAZY`',
  });
  const message = `${quoted(component.name)} would contain itself`;
  return failed({ message, span: link.declared.valueSpan, about: link, explain }, true);
}

/** Points at the component that should have set it, and at the declaration. */
export function stillTbd(attribute: Attribute): Failed {
  const { nameSpan } = attribute.declared;
  const { home } = ((attribute.owner.operands && holderOf(attribute.owner)) || attribute).declared;
  const { component, path } = writtenAround(attribute.owner, attribute.declared.name);
  const name = path.join(':');
  const isOwn = home === component || !component.parent;
  return failed({
    message: `${quoted(name)} is still TBD${component.parent ? ` in ${quoted(pathOf(component))}` : ''}`,
    span: component.parent ? component.span : nameSpan,
    explain: () => ({
      notes: component.parent ? [{ message: 'it is declared here', span: nameSpan }] : [],
      hint: isOwn
        ? 'write a value in place of `TBD`'
        : `give it a value in ${quoted(component.name)}: ${quoted(`${name} VALUE;`)}`,
    }),
  });
}
