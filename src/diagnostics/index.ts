export * from './files.js';
export * from './format.js';
export * from './problem.js';
export * from './read-source.js';
export * from './source.js';
export * from './suggest.js';
export * from './system-error.js';
export * from './words.js';
