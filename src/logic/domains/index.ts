import type { Natives } from '../machine/database.js';

export const DOMAIN_BUILTINS: Natives = {};
