// Loads the CLI that scripts/bundle.js made: one file, with V8's compiled form of it if there is one for this Node.
// It is CommonJS so that oclif, which looks for the commands here, gets them from the same copy.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const folder = join(__dirname, '..', 'dist');
const sourceFile = join(folder, 'cli.js');
const cacheFile = join(folder, `cli-${process.version}-${process.platform}-${process.arch}.cache`);

function load() {
  const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
  const script = new Script(readFileSync(sourceFile, 'utf8'), { filename: sourceFile, cachedData });

  // A cached script cannot `import()`, and `require` cannot load an ES module. So it gets those imported before.
  const imported = new Map();
  const importModule = async (name) => imported.set(name, await import(name)).get(name);
  const requireModule = (name) => imported.get(name) ?? require(name);
  const module = { exports: {} };
  script.runInThisContext()({
    module,
    require: Object.assign(requireModule, { resolve: require.resolve }),
    importModule,
    builtUrl: (path) => pathToFileURL(join(folder, path)).href,
    __dirname: folder,
  });
  return { ...module.exports, script, cacheFile };
}

module.exports = existsSync(sourceFile) ? load() : undefined;
