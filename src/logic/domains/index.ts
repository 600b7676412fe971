import type { Natives } from '../machine/database.js';
import type { Native } from '../machine/procedure.js';
import { CONSTRAINT_PREDICATES } from './constraint-predicates.js';
import { SEARCH_PREDICATES } from './search-predicates.js';

export { label } from './label.js';
export { DOMAIN_PRELUDE } from './prelude.js';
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

/** A constraint that fails as it is posted is the objection, just as if its propagator had failed. */
function objecting(native: Native): Native {
  return (engine, args) => {
    if (native(engine, args)) return true;
    engine.objection = engine.place;
    return false;
  };
}

export const DOMAIN_BUILTINS: Natives = {
  ...Object.fromEntries(Object.entries(CONSTRAINT_PREDICATES).map(([name, native]) => [name, objecting(native)])),
  ...SEARCH_PREDICATES,
};
