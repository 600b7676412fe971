#!/usr/bin/env node
import { createRequire } from 'node:module';

const cli = createRequire(import.meta.url)('./bundle.cjs');
if (cli) {
  await cli.main(process.argv.slice(2), new URL('..', import.meta.url));
} else {
  console.error('error: sf is not built yet\n  hint: run `npm run build` in its folder');
  process.exitCode = 1;
}
