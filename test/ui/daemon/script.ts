import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith } from '../../support/folders.js';
import { ROOT } from '../../support/project.js';

const from = (path) => JSON.stringify(pathToFileURL(join(ROOT, path)).href);

/** A program that has the built `openDaemonScreen` and `serve`, and the made-up statuses. */
export function scriptFile(body: string): string {
  const text = `import { openDaemonScreen } from ${from('dist/src/ui/daemon/index.js')};
    import { serve } from ${from('dist/src/daemon/routes/index.js')};
    import { status } from ${from('test/ui/daemon/statuses.js')};
    ${body}`;
  return join(folderWith({ 'script.mjs': text }), 'script.mjs');
}
