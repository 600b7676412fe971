import { isCheck } from '../functions/forms.js';
import { isTemplate, type Attribute, type Component, type ResolvedAttribute } from './component.js';
import { is } from './value.js';

export function hasPassed({ value, written }: Attribute): boolean {
  return value === true && isCheck(written);
}

/** What a resolved component shows: its attributes, less the temporary ones, the generators and the passed checks. */
export function entriesOf(component: Component): ResolvedAttribute[] {
  const entries: ResolvedAttribute[] = [];
  if (isTemplate(component)) return entries;
  for (const attribute of component.attributes) {
    const { value, tags } = attribute;
    if (value === undefined || is('failed', value) || tags.includes('sfTemp') || hasPassed(attribute)) continue;
    if (!is('component', value) || !isTemplate(value)) entries.push(attribute as ResolvedAttribute);
  }
  return entries;
}
