// Installs and compiles whatever is missing or out of date. It may run before anything is installed, so it uses
// only Node itself.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const STAMP = 'dist/.sources';
const RECIPES = ['tsconfig.json', 'package.json', 'scripts/bundle.js', 'scripts/cache-code.js'];

/** Output goes to stderr, because `npm pack --json` owns stdout. */
function run(program, args, stdout = 2) {
  const { status, error } = spawnSync(program, args, { stdio: ['ignore', stdout, 2] });
  if (error) console.error(`Cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(1);
}

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json');
  return Object.entries({ ...dependencies, ...devDependencies }).every(([name, version]) => {
    const manifest = join('node_modules', name, 'package.json');
    return existsSync(manifest) && readJson(manifest).version === version;
  });
}

function install() {
  // A global install from git would otherwise pass its own settings on, and leave the clone without a compiler.
  const args = ['ci', '--global=false', '--prefix', '.', '--include=dev', '--ignore-scripts'];
  const npm = process.env.npm_execpath;
  if (npm?.endsWith('npm-cli.js')) run(process.execPath, [npm, ...args]);
  else run('npm', args);
}

function sourceDigest() {
  const sources = ['src', 'providers'].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => join(folder, name)),
  );
  // The code cache is for one version of Node.
  const hash = createHash('sha256').update(process.version);
  for (const file of [...sources.sort(), ...RECIPES]) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// An installed package is built already, and npm still runs `prepare` when another project links to it.
if (!existsSync('src')) process.exit(0);
if (!isInstalled()) install();
const digest = sourceDigest();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc']);
  run(process.execPath, ['scripts/bundle.js']);
  run(process.execPath, ['scripts/cache-code.js'], 'ignore');
  writeFileSync(STAMP, digest);
}
