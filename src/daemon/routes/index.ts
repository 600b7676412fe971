import type { LogEntry, Watcher } from '../../ui/daemon/status.js';
import { formatListen, type ListenAddress } from './listen.js';
import { RoutesThread } from './thread.js';

export { parseListen, type ListenAddress } from './listen.js';

const toStderr = ({ message }: LogEntry): void => void process.stderr.write(`${message}\n`);

/** Serves the routes from a thread of their own. `report` is told if that thread has to be started again. */
export async function serve(address: ListenAddress, report = toStderr): Promise<Watcher & { readonly url: string }> {
  const thread = new RoutesThread(address, report);
  return {
    url: `http://${formatListen(await thread.start())}`,
    log: () => undefined,
    show: (status) => thread.show(status),
    close: () => thread.close(),
  };
}
