#!/usr/bin/env node
import { existsSync } from 'node:fs';

const entry = new URL('../dist/src/commands/main.js', import.meta.url);
if (existsSync(entry)) {
  const { main } = await import(entry.href);
  await main(process.argv.slice(2), import.meta.url);
} else {
  console.error('error: sf is not built yet\n  hint: run `npm run build` in its folder');
  process.exitCode = 1;
}
