import { isAnonymous, type Component } from '../tree/component.js';
import { entriesOf } from '../tree/entries.js';
import type { Value } from '../tree/value.js';
import { shortestNumber } from './numbers.js';
import { valueText } from './text.js';

function block(opener: string, lines: readonly string[], closer: string, indent: string): string {
  if (lines.length === 0) return opener + closer;
  return `${opener}\n${indent}  ${lines.join(`,\n${indent}  `)}\n${indent}${closer}`;
}

function jsonOf(value: Value, indent: string): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const inner = `${indent}  `;
  switch (value.kind) {
    case 'Float':
    case 'Double':
      return String(shortestNumber(value));
    case 'binary':
      return `{ "$binary": "${value.hex}" }`;
    case 'deferred':
      return `{ "$lazy": ${JSON.stringify(valueText(value))} }`;
    case 'vector': {
      const lines = value.items.map((item) => jsonOf(item.value, inner));
      return block('[', lines, ']', indent);
    }
    case 'component': {
      let anonymous = 0;
      const lines = entriesOf(value).map((entry) => {
        const { declared } = entry;
        const name = isAnonymous(declared) ? `--${++anonymous}` : declared.name;
        return `${JSON.stringify(name)}: ${jsonOf(entry.value, inner)}`;
      });
      return block('{', lines, '}', indent);
    }
  }
}

/** Written out here, because `JSON.stringify` would round Longs and reorder names that look like numbers. */
export function printJson(config: Component): string {
  return jsonOf(config, '');
}
