import type { SourceFile, Span } from '../../diagnostics/index.js';
import type { Locate } from '../../fleet/index.js';
import type { DocumentReading } from '../document.js';
import { lazyLocate, type Members, type Written } from './locate.js';
import type { YamlNode } from './yaml-node.js';
import { parseYaml } from './yaml-syntax.js';
import { YamlResolver } from './yaml-tree.js';

/** As in `vms.db.settings`. */
const SETTINGS_DEPTH = 2;
/** Arguments and variables reach a process as text, where `1.10` and `0644` must not lose their zeros. */
const TEXT_SETTINGS = ['command', 'env'];

export function readYaml(file: SourceFile): DocumentReading {
  const resolver = new YamlResolver(file);
  const root = resolver.resolve(parseYaml(file), 0);
  return { document: { data: toData(root, 0, false), locate: locateIn(file, root) }, problems: resolver.problems };
}

function locateIn(file: SourceFile, root: YamlNode): Locate {
  const spanOf = ({ start, end }: YamlNode): Span => ({ file, start, end });
  const written = (node: YamlNode, key?: YamlNode): Written<YamlNode> => ({
    node,
    key: key && spanOf(key),
    value: node.end > node.start ? spanOf(node) : undefined,
  });
  return lazyLocate(written(root), (node) => {
    const members: Members<YamlNode> = new Map();
    if (node.is === 'list') node.children.forEach((item, index) => members.set(String(index), written(item)));
    else node.forEachPair((key, value) => members.set(key.text, written(value, key)));
    return members;
  });
}

function toData(node: YamlNode, depth: number, inSettings: boolean): unknown {
  if (node.isScalar) return scalarData(node.text, node.meaning, inSettings);
  if (node.is === 'list') return node.children.map((item) => toData(item, depth + 1, inSettings));
  const mapping: Record<string, unknown> = {};
  node.forEachPair(({ text: key }, value) => {
    const isSetting = depth === SETTINGS_DEPTH ? key === 'settings' : inSettings && !TEXT_SETTINGS.includes(key);
    // Assigning to `__proto__` would otherwise set the prototype.
    if (key === '__proto__') Object.defineProperty(mapping, key, { enumerable: true, writable: true });
    mapping[key] = toData(value, depth + 1, isSetting);
  });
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
