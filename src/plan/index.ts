export { conflictAsProblem } from './conflict.js';
export { decide, planDestruction } from './decide.js';
export { withDisruptions } from './disruption.js';
export * from './json.js';
export * from './plan.js';
export * from './preflight.js';
export * from './run.js';
export * from './verify/index.js';
