export { chooseMoves, type Allowance, type Move } from './choose.js';
export { judgeBalance } from './judge.js';
