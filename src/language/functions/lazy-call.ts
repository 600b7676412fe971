import { isSound } from '../description.js';
import type { ResolvedAttribute } from '../tree/component.js';
import { is, type Deferred } from '../tree/value.js';
import { FORM_FUNCTIONS, functionNamedBy, isCheck } from './forms.js';
import { argumentsOf } from './invocation.js';

export interface LazyCall {
  /** The function's class, such as `Concatenate`. */
  readonly name: string;
  readonly given: readonly ResolvedAttribute[];
}

/** Takes apart a call that is lazy because an argument is. */
export function callOf({ expression, arguments: scope }: Deferred): LazyCall | undefined {
  if (!scope) return undefined;
  const name = (is('call', expression) ? FORM_FUNCTIONS.get(expression.form) : undefined) ?? functionNamedBy(scope);
  const given = argumentsOf(scope).filter(({ written }) => scope.operands || !isCheck(written));
  return name !== undefined && given.every(isSound) ? { name, given } : undefined;
}
