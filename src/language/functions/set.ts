import { declare, type Attribute, type Component } from '../tree/component.js';
import { copyExpression } from '../tree/copy.js';
import { bodyOf } from '../tree/expression.js';
import type { Outcome } from '../tree/value.js';
import { checkCount, checkUnused, containerFor, hide } from './container.js';
import type { Builtin, Invocation } from './invocation.js';

const PARAMETERS = ['setSize', 'setMin', 'setMax', 'setInc', 'setPrefix'];

function parametersOf(scope: Component): Attribute[] {
  return PARAMETERS.flatMap((name) => scope.find(name) ?? []);
}

function makeSet(call: Invocation): Outcome {
  const [size, max, prefix] = [call.optional('setSize'), call.optional('setMax'), call.optional('setPrefix')];
  const bound = size ?? max;
  if (!bound || (size && max)) return call.refuse('needs either `setSize` or `setMax`', 'give exactly one of them');
  const [min, increment] = [call.integerOr('setMin', 0), call.integerOr('setInc', 1)];
  if (increment < 1) call.refuse('needs a `setInc` of 1 or more', 'raise it', call.optional('setInc'));
  const count = size ? call.integer(size) : Math.max(0, Math.floor((call.integer(bound) - min) / increment) + 1);
  checkCount(call, count, bound);

  const element = call.scope.find('setElem') ?? call.lacks('setElem');
  const set = containerFor(call, [element]);
  parametersOf(set).forEach(hide);
  call.machine.budget.spend(count, set.span);
  for (let index = 0; index < count; index++) {
    const name = (prefix ? call.string(prefix) : 'elem') + String(min + index * increment);
    checkUnused(call, set, name);
    const { nameSpan, valueSpan } = element.declared;
    const copy = copyExpression(element.written, set, call.machine.budget, name);
    const body = bodyOf(copy);
    if (body) call.machine.options.changes?.applyTo(body);
    set.add({ ...declare(name, nameSpan, valueSpan), madeFrom: element }, copy);
  }
  return set;
}

export const SET: Builtin = { inTurn: true, needs: parametersOf, apply: makeSet };
