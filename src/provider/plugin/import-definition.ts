import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { isMapping } from '../../collections/index.js';
import type { ProviderDefinition } from '../api.js';
import { checkedDefinition } from '../check-definition.js';
import { faultOf, misbehaviour, originOf } from '../thrown.js';

/** Node tells where an ES module's syntax is wrong only when that ends the process. */
function placeOfSyntaxError(url: string): string | undefined {
  const { stderr } = spawnSync(process.execPath, ['--check', fileURLToPath(url)], { encoding: 'utf8' });
  return /^\/.*:\d+$/m.exec(stderr)?.[0];
}

function importFault(thrown: unknown, url: string): string {
  const { code, message, stack } = Object(thrown) as Partial<NodeJS.ErrnoException>;
  const [firstLine] = String(message).split('\n');
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION') return 'it is not JavaScript; compile it, or run it through `type: exec`';
  if (code === 'ERR_MODULE_NOT_FOUND' || code === 'MODULE_NOT_FOUND')
    return `something that it imports is missing: ${firstLine}`;
  if (thrown instanceof SyntaxError && originOf(thrown) === '') {
    const place = /^(?:file:\/\/)?(\/.*:\d+)\n/.exec(stack ?? '')?.[1] ?? placeOfSyntaxError(url);
    const advice = /\b(export|import statement)\b/.test(thrown.message)
      ? '; if it is an ES module, name it `.mjs`'
      : '';
    return `it has a syntax error: ${firstLine}${place === undefined ? '' : ` (at ${place})`}${advice}`;
  }
  const fault = faultOf(thrown);
  return fault.misbehaved ? fault.message : `it threw: ${fault.message}${originOf(thrown)}`;
}

export async function importDefinition(url: string): Promise<ProviderDefinition> {
  let exported: unknown;
  try {
    exported = ((await import(url)) as { default?: unknown }).default;
  } catch (thrown) {
    throw misbehaviour(importFault(thrown, url));
  }
  if (exported === undefined) throw misbehaviour('it has no default export');
  // CommonJS that was compiled from `export default` has it one level down.
  return checkedDefinition(
    isMapping(exported) && !('apiVersion' in exported) ? (exported.default ?? exported) : exported,
  );
}
