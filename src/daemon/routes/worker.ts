// The thread that serves the routes, so that they answer while the daemon's own is busy.
import type { AddressInfo } from 'node:net';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { causeOf, errorCode } from '../../diagnostics/index.js';
import type { DaemonStatus } from '../../ui/daemon/status.js';
import type { ListenAddress } from './listen.js';
import type { FromRoutes, Knowledge, ToRoutes } from './messages.js';
import { routesServer } from './server.js';

let status: DaemonStatus | undefined;
let heapBytes: number | undefined;
let heardAt = performance.now();

function hear(message: ToRoutes): void {
  heardAt = performance.now();
  if ('changed' in message) status = { ...status, ...message.changed } as DaemonStatus;
  else heapBytes = message.heapBytes;
}

/** Reads what is waiting first, so that an answer is never older than its request. */
function know(): Knowledge {
  for (let waiting; (waiting = parentPort && receiveMessageOnPort(parentPort));) hear(waiting.message as ToRoutes);
  return { status, heapBytes, silentMs: performance.now() - heardAt };
}

const send = (message: FromRoutes): void => parentPort?.postMessage(message);
const server = routesServer(know);
parentPort?.on('message', hear);
server.on('error', (thrown) => send({ code: errorCode(thrown), cause: causeOf(thrown) }));
server.listen(workerData as ListenAddress, () => send({ port: (server.address() as AddressInfo).port }));
