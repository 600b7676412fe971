import { Failure } from '../diagnostics/index.js';
import { openFileStore } from './file/store.js';
import type { StateStore } from './store.js';

export type * from './history.js';
export { whoAmI } from './holder.js';
export type * from './store.js';

const URL_START = /^\s*(postgres(ql)?:|[a-z][a-z\d+.-]+:\/\/)/i;

/** `location` is a folder, normally `.sf` beside the model. */
export function openStateStore(location: string, fleet: string): StateStore {
  const scheme = URL_START.exec(location)?.[1]?.split(':')[0]?.trim();
  // The rest of a URL may hold a password.
  if (scheme !== undefined)
    throw Failure.of(`this version of sf cannot keep state at a \`${scheme}://\` location`, {
      hint: 'give `--state` or `SF_STATE` a folder',
    });
  return openFileStore(location, fleet);
}
