import { quoted, type ProblemDetails } from '../../diagnostics/index.js';
import { Attribute, pathOf, type Component } from '../tree/component.js';
import { cycleText } from '../tree/lookup.js';
import type { Failed } from '../tree/value.js';
import { failed } from './failed.js';
import type { Frame } from './machine.js';

/** The names of what the frames work on, from the one for `again` up to `top`. */
function cycleThrough(top: Frame | undefined, again: Attribute | Component): string[] {
  const names: string[] = [];
  for (let frame = top; frame; frame = frame.below) {
    const { subject } = frame;
    if (!(subject instanceof Attribute)) names.push(pathOf(subject));
    else if (!subject.owner.operands || subject === again)
      names.push(`${pathOf(subject.owner)}:${subject.declared.name}`);
    if (subject === again) break;
  }
  return names.reverse();
}

export function dependsOnItself(attribute: Attribute, top: Frame | undefined): Failed {
  const { declared, owner } = attribute;
  const name = owner.operands ? owner.name : declared.name;
  const explain = (): ProblemDetails => {
    const cycle = cycleThrough(top, attribute);
    const outer = `a link finds the nearest ${quoted(declared.name)}; for one further out, give its path from \`ROOT\``;
    return { notes: [{ message: cycleText(cycle) }], hint: cycle.length === 1 ? outer : 'give one of these a value' };
  };
  return failed({ message: `${quoted(name)} depends on itself`, span: declared.valueSpan, explain }, true);
}

export function containsItself(component: Component, link: Attribute, top: Frame | undefined): Failed {
  // A cycle of prototypes has been reported, and this is the same one again.
  if (component.damaged) return failed(undefined, true);
  const explain = (): ProblemDetails => ({
    notes: [{ message: cycleText(cycleThrough(top, component)) }],
    hint: 'link to one of its attributes, or make the link `LAZY`',
  });
  return failed(
    { message: `${quoted(component.name)} would contain itself`, span: link.declared.valueSpan, explain },
    true,
  );
}

/** Points at the component that should have set it, and at the declaration. */
export function stillTbd({ declared, owner }: Attribute): Failed {
  const explain = (): ProblemDetails => ({
    notes: [{ message: 'it is declared here', span: declared.nameSpan }],
    hint: `give it a value in ${quoted(pathOf(owner))}`,
  });
  const name = owner.operands ? owner.name : declared.name;
  return failed({
    message: `${quoted(name)} is still TBD`,
    span: owner.parent ? owner.span : declared.nameSpan,
    explain,
  });
}
