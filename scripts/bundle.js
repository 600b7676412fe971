// Joins the compiled CLI and its libraries into dist/cli.js, for bin/bundle.cjs. Finding and reading hundreds of
// modules would take longer than a small plan does. What is imported lazily still runs only when it is asked for.
import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { build } from 'esbuild';

/** These need files of their own, or are large and seldom used. The last is one that oclif looks for. */
const LEFT_OUT = [
  '@xmldom/xmldom',
  'execa',
  'fs-native-extensions',
  'highs',
  'ink',
  'pg',
  'pgpass',
  'pino',
  'prom-client',
  'react',
  'write-file-atomic',
  'typescript',
];

/** Our modules keep their own URLs, so that they find the templates and the solver's worker. */
function asBundled(path) {
  const builtPath = relative('dist', path).replaceAll(sep, '/');
  return readFileSync(path, 'utf8')
    .replaceAll('createRequire(import.meta.url)(', 'require(')
    .replaceAll('import.meta.url', `builtUrl(${JSON.stringify(builtPath)})`)
    .replace(/\bawait import\((?:'([^']*)')?/g, (call, name) =>
      name === undefined || name.startsWith('node:') || LEFT_OUT.includes(name)
        ? call.replace('import', 'importModule')
        : call,
    );
}

const ownModules = {
  name: 'own-modules',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) =>
      relative('dist', path).startsWith('..') ? undefined : { contents: asBundled(path) },
    );
  },
};

const { metafile } = await build({
  stdin: {
    contents: "export { main } from './main.js'; export { commands } from './index.js';",
    resolveDir: 'dist/src/commands',
  },
  outfile: 'dist/cli.js',
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // Less to read. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  external: LEFT_OUT,
  plugins: [ownModules],
  banner: { js: "'use strict'; (function ({ module, require, importModule, builtUrl, __dirname }) {" },
  footer: { js: '})' },
  metafile: true,
  logLevel: 'error',
  logOverride: { 'empty-import-meta': 'error' },
});

for (const { path, kind } of metafile.outputs['dist/cli.js'].imports)
  if (kind === 'dynamic-import') throw new Error(`The bundle can import ${path} only as \`await import('${path}')\`.`);
