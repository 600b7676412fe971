import { CLASS_PREFIX, FORM_FUNCTIONS } from '../functions/forms.js';
import { ANONYMOUS, Attribute, Component, declare, FUNCTION_CLASS, FUNCTION_MARK, HIDDEN } from '../tree/component.js';
import { instantiate } from '../tree/copy.js';
import { is, type Vector } from '../tree/value.js';

function bodyOfVector({ items }: Vector, { owner, declared }: Attribute): Component | undefined {
  const { file, start } = declared.valueSpan;
  if (file.text.startsWith('[|', start)) return undefined;
  const body = new Component(owner, declared.name, declared.valueSpan);
  // Every copy of the vector must give an item the same key, as if the parser had made it.
  for (const [index, { value, origin }] of items.entries())
    if (!is('deferred', value) && !is('unknown', value))
      body.add(declare(ANONYMOUS, origin, origin, `${HIDDEN}${file.path} ${start} ${index}`), value);
  return body;
}

/**
 * An operation, `IF`, `SWITCH` or `[ ]` is short for a component that extends a function. This makes it one, for a
 * path that is to extend it or place into it. Undefined for any other value.
 */
export function spellOut(attribute: Attribute): Component | undefined {
  const { written, owner, declared, tags, key } = attribute;
  const name = FORM_FUNCTIONS.get(is('call', written) ? written.form : '[');
  let body = is('vector', written) ? bodyOfVector(written, attribute) : undefined;
  if (is('call', written)) body = written.shared ? instantiate(written.body, owner) : written.body;
  if (!body || name === undefined) return undefined;
  body.operands = false;
  body.add(declare(FUNCTION_MARK, body.span), true);
  body.add(declare(FUNCTION_CLASS, body.span), CLASS_PREFIX + name);
  owner.put(new Attribute(owner, declared, tags, body, key));
  return body;
}
