import { parentPort, workerData } from 'node:worker_threads';
import { Failure } from '../diagnostics/index.js';
import { solveHere, type SentJob, type SolverMessage } from './solver.js';

const send = (message: SolverMessage): void => parentPort?.postMessage(message);
const { sentAt, ...job } = workerData as SentJob;
// Starting this thread and copying the fleet to it count against the time limit.
const seconds = job.seconds - Math.max(0, Date.now() - sentAt) / 1000;
try {
  send({ outcome: await solveHere({ ...job, seconds }, (progress) => send({ progress })) });
} catch (thrown) {
  // An exception loses its class between threads.
  if (!(thrown instanceof Failure)) throw thrown;
  send({ problems: thrown.problems });
}
