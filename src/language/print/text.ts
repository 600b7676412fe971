import { CLASS_PREFIX, FORM_FUNCTIONS } from '../functions/forms.js';
import { isPlainWord } from '../syntax/tokens.js';
import { entriesOf, FUNCTION_CLASS, isAnonymous, isCall, type Attribute, type Component } from '../tree/component.js';
import {
  BARE_STEPS,
  isConstant,
  type Call,
  type Expression,
  type Link,
  type Mode,
  type Step,
} from '../tree/expression.js';
import { is, type Deferred, type Value } from '../tree/value.js';
import { decimalText } from './numbers.js';

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '"': '\\"', '\\': '\\\\' };
const BARE: ReadonlySet<string> = new Set(BARE_STEPS);
const IF_WORDS = ['IF', 'THEN', 'ELSE'];

function stringText(text: string): string {
  const escape = (character: string): string =>
    ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"${text.replace(/["\\\p{Cc}\p{Cs}]/gu, escape)}"`;
}

function nameText(name: string): string {
  return isPlainWord(name) ? name : stringText(name);
}

/** `indent` is undefined for all on one line. */
function blockText(lines: readonly string[], indent: string | undefined): string {
  if (lines.length === 0) return '{}';
  return indent === undefined ? `{ ${lines.join(' ')} }` : `{\n${indent}  ${lines.join(`\n${indent}  `)}\n${indent}}`;
}

function attributeText({ declared }: Attribute, value: string): string {
  const name = isAnonymous(declared) ? declared.name : nameText(declared.name);
  return value.startsWith('(extends ') ? `${name} ${value.slice(1, -1)}` : `${name} ${value};`;
}

function componentText(component: Component, indent: string | undefined): string {
  const inner = indent === undefined ? undefined : `${indent}  `;
  const lines = entriesOf(component).map((entry) => {
    // Without the tag that kept it, it could not be read back.
    const unfilled = is('tbd', entry.written) || is('variable', entry.written);
    return (unfilled ? '[sfIgnoreLink] ' : '') + attributeText(entry, valueText(entry.value, inner));
  });
  return `extends ${component.undeployed ? 'DATA ' : ''}${blockText(lines, indent)}`;
}

function stepText({ kind, name }: Step): string {
  if (kind === 'word') return name;
  return BARE.has(kind) ? kind : `${kind} ${nameText(name)}`;
}

const modeText = (mode: Mode): string => (mode === 'eager' ? '' : `${mode} `);

function linkText({ steps, fallback }: Link, mode: Mode): string {
  const optional = fallback === undefined ? '' : `OPTIONAL(${constantText(fallback)}) `;
  return modeText(mode) + optional + steps.map(stepText).join(':');
}

/** Where the grammar wants a constant, a vector is written with bars. */
function constantText(expression: Expression): string {
  if (is('vector', expression))
    return barred(expression.items.map(({ value }) => (is('deferred', value) ? null : value)));
  if (!is('call', expression) || expression.form !== '[') return writtenText(expression);
  return barred(expression.body.attributes.map(({ written }) => written));
}

const barred = (items: readonly Expression[]): string => `[| ${items.map(constantText).join(', ')} |]`;

function applyText(call: Call | Component, mode: Mode, lines: readonly string[]): string {
  const form = call.kind === 'call' ? call.form : 'APPLY';
  const name = FORM_FUNCTIONS.get(form);
  const head = name === undefined ? [] : [`${FUNCTION_CLASS} "${CLASS_PREFIX}${name}";`];
  return `${modeText(mode)}${name === undefined ? form : 'APPLY'} ${blockText([...head, ...lines], undefined)}`;
}

function writtenLines(body: Component): string[] {
  return body.attributes.map((attribute) => attributeText(attribute, writtenText(attribute.written)));
}

/** An expression that has not been evaluated. */
function writtenText(expression: Expression, mode?: Mode): string {
  if (isConstant(expression)) return valueText(expression);
  switch (expression.kind) {
    case 'tbd':
      return 'TBD';
    case 'variable':
      return 'VAR';
    case 'link':
      return linkText(expression, mode ?? expression.mode);
    case 'call':
      return applyText(expression, mode ?? expression.mode, writtenLines(expression.body));
    case 'component':
      if (isCall(expression)) return applyText(expression, mode ?? 'eager', writtenLines(expression));
      return `(extends ${blockText(writtenLines(expression), undefined)})`;
  }
}

/** A call with a lazy argument shows the values of the others, and keeps its operator if it has one. */
function lazyCallText(call: Call | Component, given: Component): string {
  const entries = entriesOf(given);
  const operands = entries.map(({ value }) => valueText(value));
  const form = call.kind === 'call' ? call.form : 'APPLY';
  if (form === '[') return `[${operands.join(', ')}]`;
  if (form === '!') return `(! ${operands.join('')})`;
  if (form === 'IF') return `${operands.map((text, index) => `${IF_WORDS[index] ?? ''} ${text}`).join(' ')} FI`;
  if (form !== 'APPLY' && form !== 'SWITCH') return `(${operands.join(` ${form} `)})`;
  const lines = entries.map((entry, index) => attributeText(entry, operands[index] ?? ''));
  return applyText(call, 'LAZY', lines);
}

function deferredText({ expression, spreads, arguments: given }: Deferred): string {
  if (given && (is('call', expression) || is('component', expression))) return lazyCallText(expression, given);
  return writtenText(expression, spreads ? 'LAZY' : 'DATA');
}

/** A value as it would be written. Without `indent`, on one line. */
export function valueText(value: Value, indent?: string): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return stringText(value);
  if (typeof value !== 'object') return typeof value === 'bigint' ? `${value}L` : String(value);
  switch (value.kind) {
    case 'Float':
      return `${decimalText(value)}F`;
    case 'Double':
      return `${decimalText(value)}D`;
    case 'binary':
      return `#HEX#${value.hex.toUpperCase()}#`;
    case 'vector':
      return `[${value.items.map((item) => valueText(item.value, indent)).join(', ')}]`;
    case 'component':
      return `(${componentText(value, indent)})`;
    case 'deferred':
      return deferredText(value);
  }
}

/** SmartFrog text that resolves to the same values. */
export function printText(config: Component): string {
  return `sfConfig ${componentText(config, '')}`;
}
