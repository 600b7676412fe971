import { CLASS_PREFIX, FORM_FUNCTIONS } from '../functions/forms.js';
import { isPlainWord } from '../syntax/tokens.js';
import {
  FUNCTION_CLASS,
  FUNCTION_MARK,
  isAnonymous,
  isCall,
  type Attribute,
  type Component,
} from '../tree/component.js';
import { entriesOf, hasPassed } from '../tree/entries.js';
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

export function stringText(text: string): string {
  const escape = (character: string): string =>
    ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"${text.replace(/["\\\p{Cc}\p{Cs}]/gu, escape)}"`;
}

export function nameText(name: string): string {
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
    const kept = is('deferred', entry.value) ? entry.value.expression : undefined;
    const unfilled = is('tbd', kept) || is('variable', kept);
    return (unfilled ? '[sfIgnoreLink] ' : '') + attributeText(entry, valueText(entry.value, inner));
  });
  return `extends ${component.undeployed ? 'DATA ' : ''}${blockText(lines, indent)}`;
}

function stepText({ kind, name }: Step): string {
  if (kind === 'word') return name;
  return BARE.has(kind) ? kind : `${kind} ${nameText(name)}`;
}

const modeText = (mode: Mode): string => (mode === 'eager' ? '' : `${mode} `);

export function pathText({ steps }: Link): string {
  return steps.map(stepText).join(':');
}

function linkText(link: Link, mode: Mode): string {
  const { fallback } = link;
  const optional = fallback === undefined ? '' : `OPTIONAL(${constantText(fallback)}) `;
  return modeText(mode) + optional + pathText(link);
}

/** Where the grammar wants a constant, a vector is written with bars. */
function constantText(expression: Expression): string {
  if (is('vector', expression))
    return barred(expression.items.map(({ value }) => (is('deferred', value) || is('unknown', value) ? null : value)));
  if (!is('call', expression) || expression.form !== '[') return writtenText(expression);
  return barred(expression.body.attributes.map(({ written }) => written));
}

const barred = (items: readonly Expression[]): string => `[| ${items.map(constantText).join(', ')} |]`;

/** In what is yet to be evaluated, tags still have their effect. */
function partText(attribute: Attribute, value: string): string {
  const { tags } = attribute;
  return (tags.length > 0 ? `[${tags.map(nameText).join(', ')}] ` : '') + attributeText(attribute, value);
}

type TextOf = (part: Attribute) => string;

const asWritten: TextOf = ({ written }) => writtenText(written);
const asEvaluated: TextOf = ({ value, written }) =>
  value === undefined || is('failed', value) ? writtenText(written) : valueText(value);

function bodyText(parts: readonly Attribute[], textOf: TextOf, head: readonly string[] = []): string {
  return blockText([...head, ...parts.map((part) => partText(part, textOf(part)))], undefined);
}

function operationText(form: string, parts: readonly Attribute[], textOf: TextOf): string {
  if (form === 'SWITCH') {
    const locals = parts.filter(({ declared }) => !isAnonymous(declared));
    const cases = parts.slice(locals.length).map((part, index) => `${index % 2 ? 'THEN' : 'IF'} ${textOf(part)}`);
    return ['SWITCH', ...(locals.length > 0 ? [bodyText(locals, textOf)] : []), ...cases, 'ENDSWITCH'].join(' ');
  }
  const operands = parts.map(textOf);
  if (form === '[') return `[${operands.join(', ')}]`;
  if (form === '!') return `(! ${operands.join('')})`;
  if (form === 'IF') return `${operands.map((text, index) => `${IF_WORDS[index] ?? ''} ${text}`).join(' ')} FI`;
  return `(${operands.join(` ${form} `)})`;
}

/** `LAZY` and `DATA` cannot stand before an operation, so with those it is written out as an `APPLY`. */
function callText(call: Call | Component, mode: Mode, evaluated?: Component): string {
  const [form, body] = call.kind === 'call' ? [call.form, call.body] : ['APPLY', call];
  const parts = (evaluated ?? body).attributes.filter(
    (part) => part.key !== FUNCTION_MARK && (body.operands || !evaluated || !hasPassed(part)),
  );
  const textOf = evaluated ? asEvaluated : asWritten;
  const name = FORM_FUNCTIONS.get(form);
  if (name === undefined) return `${modeText(mode)}${form} ${bodyText(parts, textOf)}`;
  if (mode === 'eager' || evaluated) return operationText(form, parts, textOf);
  return `${modeText(mode)}APPLY ${bodyText(parts, textOf, [`${FUNCTION_CLASS} "${CLASS_PREFIX}${name}";`])}`;
}

/** An expression that has not been evaluated. */
function writtenText(expression: Expression, mode?: Mode): string {
  if (isConstant(expression)) return valueText(expression);
  switch (expression.kind) {
    case 'tbd':
      return 'TBD';
    case 'variable': {
      const [range, fallback] = [expression.range, expression.fallback].map(
        (part) => part && writtenText(part.expression),
      );
      if (fallback !== undefined) return `VAR {${range ?? ''}, ${fallback}}`;
      return range === undefined ? 'VAR' : `VAR ${range}`;
    }
    case 'link':
      return linkText(expression, mode ?? expression.mode);
    case 'call':
      return callText(expression, mode ?? expression.mode);
    case 'component':
      if (isCall(expression)) return callText(expression, mode ?? 'eager');
      return `(extends ${expression.undeployed ? 'DATA ' : ''}${bodyText(expression.attributes, asWritten)})`;
  }
}

/** A call that is lazy because of one argument shows the values of the others. */
function deferredText({ expression, spreads, arguments: evaluated }: Deferred): string {
  if (evaluated && (is('call', expression) || is('component', expression)))
    return callText(expression, 'LAZY', evaluated);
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
    case 'unknown':
      return 'VAR';
  }
}

/** SmartFrog text that resolves to the same values. */
export function printText(config: Component): string {
  return `sfConfig ${componentText(config, '')}`;
}
