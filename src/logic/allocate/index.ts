import type { Natives } from '../machine/database.js';
import { allocate } from './allocate.js';

export const ALLOCATE: Natives = { 'allocate/8': allocate };
