// Plans an example, and saves what V8 compiled on the way, so that no later run has to compile it again.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import cli from '../bin/bundle.cjs';

const root = new URL('..', import.meta.url);
const folder = mkdtempSync(join(tmpdir(), 'sf-build-'));
try {
  for (const model of ['fleet.sf', 'fleet.yaml']) {
    cpSync(new URL(`examples/three-tier/${model}`, root), join(folder, model));
    for (const format of ['text', 'json'])
      await cli.main(['plan', join(folder, model), '--format', format, '--state', join(folder, '.sf')], root);
  }
} finally {
  rmSync(folder, { recursive: true });
}
writeFileSync(cli.cacheFile, cli.script.createCachedData());
// An example that someone has edited into an error leaves less in the cache, and is no reason to fail the build.
process.exitCode = 0;
