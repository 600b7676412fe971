import { deref, NIL, removeValue, splitList, typeError, valuesLeft, whenGround } from '../../logic/index.js';
import type { Natives, Term } from '../../logic/index.js';
import { isTemplate, type Attribute, type Component } from '../tree/component.js';
import { is } from '../tree/value.js';
import { componentIn } from './terms.js';

const MOST_NARROWED = 100_000;

/** A generator, a goal and the like are no part of a component's type. */
function keysOf({ attributes }: Component): string[] {
  const isPart = ({ tags, written }: Attribute): boolean =>
    !tags.includes('sfTemp') && !(is('component', written) && isTemplate(written));
  return attributes.filter(isPart).map(({ key }) => key);
}

function mergedKeys(types: Term): string[] {
  const { items, tail } = splitList(types);
  const keys = (tail === NIL ? items : [deref(types)]).flatMap((type) => {
    const component = componentIn(type);
    if (component) return keysOf(component);
    throw typeError('component', 'a component', type, 'name a component attribute of this constraint');
  });
  return [...new Set(keys)];
}

export const SUBTYPE: Natives = {
  'subtype/2': (engine, [subject = NIL, types = NIL]) =>
    whenGround(engine, types, () => {
      const wanted = mergedKeys(types);
      const fits = (term: Term): boolean => {
        const component = componentIn(deref(term));
        const keys = component ? keysOf(component) : undefined;
        return keys !== undefined && wanted.every((key, index) => keys[index] === key);
      };
      const misfits = valuesLeft(subject, MOST_NARROWED)?.filter((value) => !fits(value)) ?? [];
      return (
        misfits.every((value) => removeValue(engine, subject, value)) &&
        whenGround(engine, subject, () => fits(subject))
      );
    }),
};
