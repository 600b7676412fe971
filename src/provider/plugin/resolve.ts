import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { resolve as resolveImport } from 'import-meta-resolve';
import { displayPath, errorCode, Failure, messageOf, quoted } from '../../diagnostics/index.js';
import { isRelativePath } from './type.js';

const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;

const inside = (folder: string): string => pathToFileURL(join(folder, '/')).href;

function attempt(find: () => string): string | undefined {
  try {
    const url = find();
    return url.startsWith('file:') && existsSync(fileURLToPath(url)) ? url : undefined;
  } catch {
    return undefined;
  }
}

function asRequired(specifier: string, folder: string): string {
  const path = createRequire(inside(folder)).resolve(specifier);
  return isAbsolute(path) ? pathToFileURL(path).href : path;
}

/** A folder with `exports` can be entered only by its own name. */
function asPackageFolder(folder: string): string {
  const { name } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { name: string };
  return resolveImport(name, inside(folder));
}

function findPath(path: string): string {
  const url = attempt(() => asPackageFolder(path)) ?? attempt(() => asRequired(path, '/'));
  if (url !== undefined) return url;
  throw existsSync(path)
    ? Failure.of(`the plugin's folder, ${displayPath(path)}, has no entry file`, { hint: 'name the file itself' })
    : Failure.of(`there is no plugin at ${displayPath(path)}`, { hint: 'a path starts from the file that holds it' });
}

function findPackage(specifier: string, directory: string): string | undefined {
  const asImported = (): string => resolveImport(specifier, inside(directory));
  const url = attempt(asImported) ?? attempt(() => asRequired(specifier, directory));
  if (url !== undefined) return url;
  const name = PACKAGE_NAME.exec(specifier)?.[0] ?? specifier;
  const folders = createRequire(inside(directory)).resolve.paths(name) ?? [];
  if (!folders.some((folder) => existsSync(join(folder, name, 'package.json')))) return undefined;
  let cause = 'its entry file is missing';
  try {
    asImported();
  } catch (thrown) {
    if (errorCode(thrown) !== 'ERR_MODULE_NOT_FOUND') cause = messageOf(thrown);
  }
  throw Failure.of(`the package ${quoted(name)} is installed, but ${quoted(specifier)} cannot be imported: ${cause}`, {
    hint: 'build the package, or install it again',
  });
}

/** The URL of a plugin's module, as a file in `directory` would import or require it. Undefined if no such package is there. */
export function resolvePlugin(type: string, directory: string): string | undefined {
  return isRelativePath(type) || isAbsolute(type) ? findPath(resolve(directory, type)) : findPackage(type, directory);
}
