// The ESLint rule that keeps imports within the layers of docs/architecture.md.
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const ROWS = [
  ['src/collections', 'src/diagnostics'],
  ['src/logic', 'src/fleet'],
  ['src/language', 'src/placement', 'src/provider', 'src/state'],
  ['src/goals'],
  ['src/model', 'src/observe', 'src/plan', 'providers'],
  ['src/apply', 'src/policy', 'src/ui'],
  ['src/workspace'],
  ['src/daemon'],
  ['src/commands', 'src/index', 'src/testing'],
];
/** Pairs that the rows would allow, but that must stay strangers. */
const STRANGERS = { 'src/language': ['src/fleet'], 'src/placement': ['src/logic'] };
const PLUGIN_API = 'src/provider/api';

const projectPath = (file) =>
  relative(ROOT, file)
    .replaceAll(sep, '/')
    .replace(/\.[jt]sx?$/, '');
const folderOf = (path) => path.split('/').slice(0, 2).join('/');
const rowOf = (folder) => ROWS.findIndex((row) => row.includes(folder.startsWith('providers/') ? 'providers' : folder));

function objection(importer, imported) {
  const [from, to] = [importer, imported].map(folderOf);
  if (from === to) return undefined;
  if (from.startsWith('providers/'))
    return imported === PLUGIN_API ? undefined : `A provider sees only what a plugin sees: ${PLUGIN_API}.`;
  const unlisted = [from, to].find((folder) => rowOf(folder) < 0);
  if (unlisted) return `${unlisted} is in no layer; add it to scripts/layers.js.`;
  if (STRANGERS[from]?.includes(to)) return `${from} must know nothing of ${to}.`;
  return rowOf(to) < rowOf(from)
    ? undefined
    : `${from} may import only from the layers above it, and ${to} is not one.`;
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const imported = resolve(dirname(context.filename), source.value);
      const message = objection(projectPath(context.filename), projectPath(imported));
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
