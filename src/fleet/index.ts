export * from './fleet.js';
export * from './late.js';
export * from './mark.js';
export * from './names.js';
export type * from './relation.js';
export * from './rule.js';
export * from './size.js';
export * from './snapshot.js';
export * from './units.js';
