import type { SourceFile } from '../../diagnostics/index.js';
import type { DocumentReading } from '../document.js';
import { lazyLocate, type Members } from './locate.js';
import { parseYaml } from './yaml-syntax.js';
import { YamlTreeBuilder, type YamlValue } from './yaml-tree.js';

/** As in `vms.db.settings`. */
const SETTINGS_DEPTH = 2;
/** Arguments and variables reach a process as text, where `1.10` and `0644` must not lose their zeros. */
const TEXT_SETTINGS = ['command', 'env'];
const NO_MEMBERS: Members<YamlValue> = new Map();

export function readYaml(file: SourceFile): DocumentReading {
  const builder = new YamlTreeBuilder(file);
  const root = builder.build(parseYaml(file), 0);
  const locate = lazyLocate(root, (node) => (node.is === 'scalar' ? NO_MEMBERS : node.members));
  return { document: { data: toData(root.node, 0, false), locate }, problems: builder.problems };
}

function toData(value: YamlValue, depth: number, inSettings: boolean): unknown {
  if (value.is === 'scalar') return scalarData(value.typed, value.meaning, inSettings);
  if (value.is === 'list') return Array.from(value.members.values(), ({ node }) => toData(node, depth + 1, inSettings));
  const mapping: Record<string, unknown> = {};
  for (const [key, { node }] of value.members) {
    const isSetting = depth === SETTINGS_DEPTH ? key === 'settings' : inSettings && !TEXT_SETTINGS.includes(key);
    // Assigning to `__proto__` would otherwise set the prototype.
    if (key === '__proto__') Object.defineProperty(mapping, key, { enumerable: true, writable: true });
    mapping[key] = toData(node, depth + 1, isSetting);
  }
  return mapping;
}

/**
 * `007` may be a name, so a value that would not print as it was typed stays text; fields that want a number read it
 * from that. Only providers know what their settings are, so there YAML's meaning holds, if JSON can carry it.
 */
function scalarData(typed: string, meaning: unknown, inSettings: boolean): unknown {
  if (typeof meaning !== 'number' && typeof meaning !== 'boolean') return meaning;
  if (String(meaning) === typed) return meaning;
  return inSettings && Math.abs(Number(meaning)) <= Number.MAX_SAFE_INTEGER ? meaning : typed;
}
