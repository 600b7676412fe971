// The package's entry: the types that a provider plugin is written against.
export type * from './provider/api.js';
