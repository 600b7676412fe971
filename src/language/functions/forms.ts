import { FUNCTION_CLASS, isCall, type Component } from '../tree/component.js';
import type { Expression } from '../tree/expression.js';
import { is } from '../tree/value.js';

export const CLASS_PREFIX = 'org.smartfrog.sfcore.languages.sf.functions.';
export const SCHEMA = 'CheckSchema';
export const SCHEMA_ENTRY = 'CheckSchemaElement';
export const ASSERTIONS = 'CheckAssertions';

/** The name of the standard function that a call gives as its class. */
export function functionNamedBy(call: Component): string | undefined {
  const written = isCall(call) && call.find(FUNCTION_CLASS)?.written;
  return typeof written === 'string' && written.startsWith(CLASS_PREFIX)
    ? written.slice(CLASS_PREFIX.length)
    : undefined;
}

/** A schema, a set of assertions or an `ASSERT`. It gives true or fails, and is no part of the result. */
export function isCheck(written: Expression): boolean {
  if (is('call', written) && written.form === 'ASSERT') return true;
  const body = is('call', written) ? written.body : written;
  const name = is('component', body) && functionNamedBy(body);
  return name === SCHEMA || name === ASSERTIONS;
}

/** The function that each sign or keyword is short for. */
export const FORM_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['+', 'Sum'],
  ['-', 'Minus'],
  ['*', 'Product'],
  ['/', 'Divide'],
  ['%', 'Mod'],
  ['<', 'LT'],
  ['<=', 'LE'],
  ['>', 'GT'],
  ['>=', 'GE'],
  ['==', 'EQ'],
  ['!=', 'NE'],
  ['&&', 'And'],
  ['||', 'Or'],
  ['x|', 'Xor'],
  ['->', 'Implies'],
  ['!', 'Not'],
  ['++', 'Concatenate'],
  ['<>', 'Append'],
  ['[', 'Vector'],
  ['IF', 'IfThenElse'],
  ['SWITCH', 'Switch'],
]);
