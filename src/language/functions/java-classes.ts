import { typeOf, type TypeId, type Value } from '../tree/value.js';

const NUMBERS: readonly TypeId[] = ['Integer', 'Long', 'Float', 'Double'];

/** The types of value that are instances of each Java class that a schema may name. */
const JAVA_CLASSES = new Map<string, readonly TypeId[]>([
  ...NUMBERS.map((type) => [`java.lang.${type}`, [type]] as const),
  ['java.lang.Number', NUMBERS],
  ['java.lang.String', ['string']],
  ['java.lang.CharSequence', ['string']],
  ['java.lang.Boolean', ['boolean']],
  ['java.lang.Comparable', [...NUMBERS, 'string', 'boolean']],
  ['java.util.Vector', ['vector']],
  ['java.util.List', ['vector']],
  ['java.util.Collection', ['vector']],
]);

/** SmartFrog's own classes have moved between packages, so only the last part of the name counts. */
const OWN_CLASSES = new Map<string, readonly TypeId[]>([
  ['ComponentDescription', ['component']],
  ['SFComponentDescription', ['component']],
  ['SFNull', ['null']],
  ['SFByteArray', ['binary']],
  ['SFReference', ['deferred']],
  ['Reference', ['deferred']],
]);

const ANY = ['anyClass', 'java.lang.Object', 'java.io.Serializable'];

export const CLASS_NAMES = [...ANY, ...JAVA_CLASSES.keys()];

/** Empty for a class of which no value in a description is an instance. */
export function typesOfClass(name: string): readonly TypeId[] {
  const own = name.includes('.') ? OWN_CLASSES.get(name.slice(name.lastIndexOf('.') + 1)) : undefined;
  return JAVA_CLASSES.get(name) ?? own ?? [];
}

export function isInstance(value: Value, className: string): boolean {
  return ANY.includes(className) || typesOfClass(className).includes(typeOf(value));
}
