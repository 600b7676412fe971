import { parentPort, workerData } from 'node:worker_threads';
import { solveHere, type SolverJob, type SolverMessage } from './solver.js';

const send = (message: SolverMessage): void => parentPort?.postMessage(message);
send({ outcome: await solveHere(workerData as SolverJob, (progress) => send({ progress })) });
