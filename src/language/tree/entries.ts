import { isCheck } from '../functions/forms.js';
import { isTemplate, type Attribute, type Component, type ResolvedAttribute } from './component.js';

export function hasPassed({ value, written }: Attribute): boolean {
  return value === true && isCheck(written);
}

/** The result leaves out temporary attributes, generators and passed checks. */
function isShown(attribute: Attribute): attribute is ResolvedAttribute {
  const { value, tags } = attribute;
  if (value === undefined || (tags.length > 0 && tags.includes('sfTemp'))) return false;
  if (typeof value !== 'object' || value === null) return !hasPassed(attribute);
  return value.kind === 'component' ? !isTemplate(value) : value.kind !== 'failed';
}

export function entriesOf(component: Component): ResolvedAttribute[] {
  return isTemplate(component) ? [] : component.attributes.filter(isShown);
}
