export { evaluate } from './arithmetic.js';
export { isArray } from './builtins/collections.js';
export { once } from './builtins/control.js';
export { compareTerms } from './builtins/order.js';
export { consult } from './consult.js';
export {
  allowsValue,
  hasFiniteDomain,
  label,
  removeValue,
  restrictToIntegers,
  restrictToValues,
  valuesLeft,
  watch,
  whenGround,
} from './domains/index.js';
export * from './errors.js';
export { createEngine } from './library.js';
export { LOGIC_LIMITS } from './limits.js';
export type { Natives } from './machine/database.js';
export type { Engine, Work } from './machine/engine.js';
export { Query } from './machine/query.js';
export { Propagator } from './propagator.js';
export type { Store } from './store.js';
export { Reader } from './syntax/reader.js';
export type { LogicText } from './syntax/tokens.js';
export { termText } from './syntax/writer.js';
export * from './term.js';
export { Trail, type ChoicePoint } from './trail.js';
export { isGround, variablesOf } from './walk.js';
