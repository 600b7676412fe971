// Holds the answers of `sf` and Gecode to each other. Gecode orders no steps, so only final placements are compared.
import { hasPlacement } from './runs.js';

const AIMS = ['high', 'medium', 'low', 'migrations'];

const compare = (a, b) => AIMS.map((aim) => a[aim] - b[aim]).find((difference) => difference !== 0) ?? 0;

/** The plan's score without its detours through spare hosts. */
export const finalScore = ({ score, placement }, running) => ({
  ...score,
  migrations: Object.entries(running).filter(([vm, { host }]) => placement[vm] !== host).length,
});

/** Whether an answer has a placement that the other has proved there cannot be. Each is a `status` and a `score`. */
function refutes(answer, other) {
  if (!hasPlacement(answer)) return false;
  return other.status === 'infeasible' || (other.status === 'optimal' && compare(answer.score, other.score) < 0);
}

export const agree = (ours, theirs) => !refutes(ours, theirs) && !refutes(theirs, ours);
