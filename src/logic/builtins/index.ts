import type { Natives } from '../machine/database.js';
import { CONTROL } from './control.js';

export const BUILTINS: Natives = { ...CONTROL };

/** The built-ins that are clauses. */
export const PRELUDE = '';
