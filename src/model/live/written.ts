// What the model gives an attribute, for an override to be compared with.
import { createHash } from 'node:crypto';
import type { Json } from '../../fleet/index.js';
import { componentAt, INPUT_TAG, is, isCall, store, valueText } from '../../language/index.js';
import type { Attribute, Component, Deferred } from '../../language/index.js';

function attributeAt(root: Component, path: readonly string[]): Attribute | undefined {
  const attribute = componentAt(root, path.slice(0, -1))?.find(path.at(-1) ?? '');
  return attribute?.tags.includes(INPUT_TAG) ? undefined : attribute;
}

const unevaluated = ({ written, owner }: Attribute): Deferred => ({
  kind: 'deferred',
  spreads: true,
  expression: written,
  scope: owner,
});

/** Within a policy, only constants have been evaluated. */
function valueOf(attribute: Attribute): Attribute['value'] {
  const { value, written } = attribute;
  if (value !== undefined) return value;
  return is('component', written) ? written : unevaluated(attribute);
}

export function valueAt(root: Component, path: readonly string[]): Json | undefined {
  const attribute = attributeAt(root, path);
  if (!attribute) return componentAt(root, path.slice(0, -1)) && null;
  const owns = (component: Component | undefined): boolean => {
    while (component && !(component.parent === attribute.owner && component.name === attribute.key))
      component = component.parent;
    return component !== undefined;
  };
  return store(valueOf(attribute), { owns, valueOf, otherwise: (text) => ({ text }) });
}

/** From the parsed form, so that neither blanks nor comments count. */
export function formulaAt(root: Component, path: readonly string[]): string | undefined {
  const attribute = attributeAt(root, path);
  const written = attribute?.written;
  const isFormula =
    is('link', written) ||
    is('call', written) ||
    is('variable', written) ||
    (is('component', written) && isCall(written));
  if (!attribute || !isFormula) return undefined;
  return createHash('sha256')
    .update(valueText(unevaluated(attribute)))
    .digest('hex')
    .slice(0, 16);
}
