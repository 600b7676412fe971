// The package's entry: what a provider plugin is written against.
export * from './provider/api.js';
