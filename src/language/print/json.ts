import { isAnonymous, type Component } from '../tree/component.js';
import { entriesOf } from '../tree/entries.js';
import type { Value, Vector } from '../tree/value.js';
import { shortestNumber } from './numbers.js';
import { valueText } from './text.js';

const PIECE_CHARACTERS = 16_384;
const MOST_LABELS_KEPT = 1000;
const NEEDS_ESCAPE = /["\\]|[^ -~]/;

const stringText = (text: string): string => (NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`);

/** Ours, because `JSON.stringify` would round Longs and reorder names that look like numbers. */
class JsonWriter {
  private text = '';
  /** Most names come again and again. */
  private readonly labels = new Map<string, string>();
  private readonly lineStarts = ['\n'];

  constructor(private readonly write: (piece: string) => void) {}

  document(config: Component): void {
    this.component(config, 0);
    this.write(`${this.text}\n`);
  }

  private value(value: Value, depth: number): void {
    if (typeof value === 'string') this.text += stringText(value);
    else if (typeof value !== 'object' || value === null) this.text += String(value);
    else if (value.kind === 'component') this.component(value, depth);
    else if (value.kind === 'vector') this.vector(value, depth);
    else if (value.kind === 'binary') this.text += `{ "$binary": "${value.hex}" }`;
    else if (value.kind === 'deferred' || value.kind === 'unknown')
      this.text += `{ "$lazy": ${stringText(valueText(value))} }`;
    else this.text += String(shortestNumber(value));
    if (this.text.length < PIECE_CHARACTERS) return;
    this.write(this.text);
    this.text = '';
  }

  private vector({ items }: Vector, depth: number): void {
    const lineStart = this.lineStart(depth + 1);
    let before = '[';
    for (const { value } of items) {
      this.text += before + lineStart;
      this.value(value, depth + 1);
      before = ',';
    }
    this.text += before === '[' ? '[]' : `${this.lineStart(depth)}]`;
  }

  private component(component: Component, depth: number): void {
    const lineStart = this.lineStart(depth + 1);
    let before = '{';
    let anonymous = 0;
    for (const attribute of entriesOf(component)) {
      const { declared } = attribute;
      let { name } = declared;
      if (isAnonymous(declared))
        do name = `--${++anonymous}`;
        while (component.has(name));
      this.text += before + lineStart + this.label(name);
      this.value(attribute.value, depth + 1);
      before = ',';
    }
    this.text += before === '{' ? '{}' : `${this.lineStart(depth)}}`;
  }

  private label(name: string): string {
    let label = this.labels.get(name);
    if (label !== undefined) return label;
    if (this.labels.size === MOST_LABELS_KEPT) this.labels.clear();
    this.labels.set(name, (label = `${stringText(name)}: `));
    return label;
  }

  private lineStart(depth: number): string {
    return (this.lineStarts[depth] ??= '\n'.padEnd(2 * depth + 1));
  }
}

/** In pieces, since a large result may not fit in one string. */
export function writeJson(config: Component, write: (piece: string) => void): void {
  new JsonWriter(write).document(config);
}
