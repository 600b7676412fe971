import type { Span } from '../../diagnostics/index.js';
import { ANONYMOUS, Attribute, Component, declare, NO_TAGS } from '../tree/component.js';
import { bodyOf, isConstant, type Call, type Expression, type Mode } from '../tree/expression.js';
import { vectorOf } from '../tree/measure.js';
import { is, type Located, type Vector } from '../tree/value.js';
import type { Parsing } from './parsing.js';

/** Adds an attribute to the body being read. A name given twice keeps its first position and takes the last value. */
export function define(parsing: Parsing, attribute: Attribute): void {
  const { owner, declared, written, key } = attribute;
  const earlier = owner.find(key);
  if (!earlier) return owner.append(attribute);
  // The author of a generated file cannot see the names around its `#include`, so a clash must not lose its data.
  const displaced = [earlier, attribute].find((each) => each.declared.imported);
  if (displaced !== attribute) {
    if (attribute.tags.length === 0) attribute.tags = earlier.tags;
    const replaces = lostComponent(earlier, attribute);
    owner.put(replaces ? new Attribute(owner, { ...declared, replaces }, attribute.tags, written) : attribute);
  }
  if (!displaced) return;
  displaced.key = parsing.freshKey();
  owner.put(displaced);
}

/** What an include brings is there to be replaced, also by a second include of the same file. */
function lostComponent({ declared, written }: Attribute, later: Attribute): Span | undefined {
  const [first, second] = [declared.nameSpan, later.declared.nameSpan];
  if (first.file !== second.file) return undefined;
  return bodyOf(written) ? first : declared.replaces;
}

export function operandScope(parent: Component, name: string, span: Span): Component {
  const scope = new Component(parent, name, span);
  scope.operands = true;
  return scope;
}

const FORMS_WITH_A_BODY = ['APPLY', 'ASSERT', 'SWITCH'];
const OPERAND_NAMES = ['left', 'right', 'data', 'if', 'then', 'else'];

function ignoresScope(operand: Expression): boolean {
  if (!is('link', operand)) return is('call', operand) ? operand.scopeless : isConstant(operand);
  const first = operand.steps[0];
  return (
    (first?.kind === 'word' || first?.kind === 'ATTRIB' || first?.kind === 'ROOT') &&
    !OPERAND_NAMES.includes(first.name)
  );
}

export function callOf(form: string, body: Component, mode: Mode = 'eager'): Call {
  const shared = body.attributes.every(({ written, declared }) => !bodyOf(written) && !declared.target);
  const scopeless = !FORMS_WITH_A_BODY.includes(form) && body.attributes.every(({ written }) => ignoresScope(written));
  return { kind: 'call', mode, form, body, shared, scopeless };
}

/** A vector of constants needs no evaluation. */
export function vectorFrom(body: Component): Vector | Call {
  const items: Located[] = [];
  for (const { written, origin } of body.attributes) {
    if (!isConstant(written)) return callOf('[', body);
    items.push({ value: written, origin });
  }
  return vectorOf(items);
}

export function addOperand(parsing: Parsing, scope: Component, written: Expression, span: Span): void {
  scope.append(new Attribute(scope, declare(ANONYMOUS, span, span, parsing.freshKey()), NO_TAGS, written));
}
