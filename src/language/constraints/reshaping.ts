import { mayHavePath } from '../functions/array.js';
import { functionNamedBy } from '../functions/forms.js';
import { argumentsOf } from '../functions/invocation.js';
import { isWrittenLazy } from '../link/stand-ins.js';
import type { Component } from '../tree/component.js';
import { is } from '../tree/value.js';

function reshapes(component: Component): boolean {
  const name = functionNamedBy(component);
  if (name === 'Array') return mayHavePath(component);
  // The library's own prototypes have no arguments.
  return (name === 'ApplyEffects' || name === 'PolicyEvaluation') && argumentsOf(component).length > 0;
}

/** Whether anything is written that may change another component: an effect, or an Array with a path as its prefix. */
export function mayReshape(root: Component): boolean {
  const waiting = [root];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (reshapes(next)) return true;
    for (const { written } of next.attributes) {
      const inner = is('call', written) ? written.body : written;
      if (is('component', inner) && !isWrittenLazy(written)) waiting.push(inner);
    }
  }
  return false;
}
