import { parentPort, workerData } from 'node:worker_threads';
import { Failure } from '../diagnostics/index.js';
import { solveHere, type SolverJob, type SolverMessage } from './solver.js';

const send = (message: SolverMessage): void => parentPort?.postMessage(message);
try {
  send({ outcome: await solveHere(workerData as SolverJob, (progress) => send({ progress })) });
} catch (thrown) {
  // An exception loses its class between threads.
  if (!(thrown instanceof Failure)) throw thrown;
  send({ problems: thrown.problems });
}
