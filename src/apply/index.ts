export { execute, type Execution } from './execute.js';
