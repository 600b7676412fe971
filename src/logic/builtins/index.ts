import type { Natives } from '../machine/database.js';
import { ARRAYS } from './arrays.js';
import { ATOMS } from './atoms.js';
import { CALCULATION } from './calculation.js';
import { CONTROL } from './control.js';
import { DIRECTIVES } from './directives.js';
import { DYNAMIC } from './dynamic.js';
import { LISTS } from './lists.js';
import { OUTPUT } from './output.js';
import { SOLUTIONS } from './solutions.js';
import { TERMS } from './terms.js';

export { PRELUDE } from './prelude.js';

export const BUILTINS: Natives = {
  ...CONTROL,
  ...SOLUTIONS,
  ...TERMS,
  ...CALCULATION,
  ...LISTS,
  ...ARRAYS,
  ...ATOMS,
  ...OUTPUT,
  ...DYNAMIC,
  ...DIRECTIVES,
};
