import type { Natives } from '../machine/database.js';

export const ALLOCATE: Natives = {};
