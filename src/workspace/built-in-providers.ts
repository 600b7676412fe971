import { local } from '../../providers/local/index.js';
import type { ProviderDefinition } from '../provider/index.js';

/** By the `type` that a model gives. */
export const BUILT_IN_PROVIDERS: ReadonlyMap<string, ProviderDefinition> = new Map([['local', local]]);
