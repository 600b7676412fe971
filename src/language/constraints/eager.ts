import type { Machine } from '../link/machine.js';
import { callOf } from '../syntax/define.js';
import { Attribute, NO_TAGS, type Component } from '../tree/component.js';
import { copyExpression, instantiate } from '../tree/copy.js';
import { bodyOf, type Call, type Expression, type Link } from '../tree/expression.js';
import { is } from '../tree/value.js';

const stripped = new WeakMap<Link | Call, Expression>();

/** Forcing alone would give the same value, but only plain links and operators take the resolver's shortcut. */
function withoutLazy(expression: Expression, owner: Component): Expression {
  if (!is('link', expression) && !(is('call', expression) && expression.shared)) return expression;
  let eager = stripped.get(expression);
  if (eager !== undefined) return eager;
  if (expression.kind === 'link') eager = { ...expression, mode: 'eager' };
  else {
    const body = instantiate(expression.body, owner);
    body.setAttributes(
      body.attributes.map(
        ({ declared, tags, written, key }) => new Attribute(body, declared, tags, withoutLazy(written, body), key),
      ),
    );
    eager = callOf(expression.form, body);
  }
  stripped.set(expression, eager);
  return eager;
}

/** A new attribute for what `source` would give if it stood in `owner`, and nothing were `LAZY`. */
export function eagerly(machine: Machine, source: Attribute, owner = source.owner): Attribute {
  const { declared, written } = source;
  const own = bodyOf(written) && copyExpression(written, owner, machine.budget, declared.name);
  return machine.standIns.force(new Attribute(owner, declared, NO_TAGS, own ?? withoutLazy(written, owner)));
}
