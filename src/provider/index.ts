export type * from './api.js';
export { changeOf } from './change.js';
export { Connections, definitionOf } from './connections.js';
export { Secrets } from './secrets.js';
export * from './patience.js';
