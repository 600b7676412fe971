import type { Natives } from '../machine/database.js';

export { label } from './label.js';
export {
  allowsValue,
  hasFiniteDomain,
  removeValue,
  restrictToIntegers,
  restrictToValues,
  valuesLeft,
  watch,
} from './restrict.js';
export { whenGround } from './waiting.js';

export const DOMAIN_BUILTINS: Natives = {};
