import { onTestFinished } from 'vitest';
// Only the built code has a file for the thread.
import { serve } from '../../../dist/src/daemon/routes/index.js';

/** The routes on a free port of loopback, until the test ends. */
export async function served(status = undefined, { port = 0, report = undefined } = {}) {
  const routes = await serve({ host: '127.0.0.1', port }, report);
  onTestFinished(() => routes.close());
  if (status) routes.show(status);
  const get = async (path, options = {}) => {
    const response = await fetch(routes.url + path, options);
    return { code: response.status, headers: response.headers, text: await response.text() };
  };
  return { ...routes, get, port: Number(new URL(routes.url).port) };
}
