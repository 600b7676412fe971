export { poll } from './effect.js';
export { execute, type Controls } from './execute.js';
export { REPAIRS } from './repairs.js';
export { settle } from './settle.js';
export type { Task } from './task.js';
export { signalWorker, workerAt } from './worker.js';
export { requireSecrets } from './vm-spec.js';
