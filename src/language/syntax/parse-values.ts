import { quoted } from '../../diagnostics/index.js';
import { checkNesting } from '../limits.js';
import { ANONYMOUS, Component, declare, isAnonymous } from '../tree/component.js';
import {
  bodyOf,
  type Call,
  type Expression,
  type Link,
  type Mode,
  type Variable,
  type Written,
} from '../tree/expression.js';
import type { Cursor } from './cursor.js';
import { addOperand, callOf, operandScope, vectorFrom } from './define.js';
import { parsePath, startsPath } from './parse-path.js';
import type { Parsing } from './parsing.js';
import { adviseOnOperator } from './slips.js';
import { CHAIN_OPERATORS, OPERATORS, type Token } from './tokens.js';

const CHAINS: ReadonlySet<Token> = new Set(CHAIN_OPERATORS);
const KEYWORD_VALUES = new Map<Token, Expression>([
  ['NULL', null],
  ['true', true],
  ['false', false],
  ['TBD', { kind: 'tbd' }],
]);

const NO_VALUE_HINTS = new Map<Token, string>([
  ['{', 'a component is written `name extends { ... }`'],
  [':', 'only plain names can stand before a `:`'],
  ['}', 'give the attribute a value, or end it with `;` to make it NULL'],
  [']', 'remove the `,` before it'],
  ['extends', 'here a component needs brackets: `(extends { ... })`'],
  ['!', 'an operation needs brackets: `(! a)`'],
  ['-', 'a number touches its sign, as in `-1`; to negate a link, write `(0 - a)`'],
]);

interface ComponentParser {
  body(into: Component): void;
  component(component: Component): Component;
}

function startsLink(token: Token): boolean {
  return startsPath(token) || token === 'OPTIONAL' || token === 'APPLY' || token === 'ASSERT';
}

/** The grammar of values. `owner` is the scope in which one stands, and `name` the attribute that it belongs to. */
export class ValueParser {
  constructor(
    private readonly cursor: Cursor,
    private readonly parsing: Parsing,
    private readonly components: ComponentParser,
  ) {}

  value(owner: Component, name: string): Expression {
    const { cursor } = this;
    if (startsLink(cursor.token)) return this.link(owner, name, 'eager');
    if (cursor.accept('LAZY')) return this.link(owner, name, 'LAZY');
    switch (cursor.token) {
      case '[':
        return this.scoped(owner, name, (scope) => this.vector(scope, ']'));
      case '(':
        return this.scoped(owner, name, (scope) => this.bracketed(scope, owner));
      case 'IF':
        return this.scoped(owner, name, (scope) => this.conditional(scope));
      case 'SWITCH':
        return this.scoped(owner, name, (scope) => this.switch(scope));
      default:
        return this.constant(owner, name, 'a value', NO_VALUE_HINTS.get(cursor.token));
    }
  }

  private constant(owner: Component, name: string, wanted = 'a constant', hint?: string): Expression {
    const { cursor } = this;
    const { token, literal } = cursor;
    const simple = token === 'string' || token === 'number' || token === 'binary' ? literal : KEYWORD_VALUES.get(token);
    if (simple !== undefined) {
      cursor.advance();
      return simple;
    }
    if (token === '[|') return this.scoped(owner, name, (scope) => this.vector(scope, '|]'));
    if (token === 'DATA') return this.scoped(owner, name, () => this.link(owner, name, 'DATA'));
    if (token === 'VAR') return this.scoped(owner, name, () => this.variable(owner, name));
    return cursor.fail(
      wanted,
      hint ?? (startsLink(token) ? 'no link can stand here; a vector with links is `[a, b]`' : undefined),
    );
  }

  /** Takes the opening token of a form that nests. */
  private scoped(owner: Component, name: string, parse: (scope: Component) => Expression): Expression {
    const scope = operandScope(owner, name, this.cursor.span());
    checkNesting(++this.parsing.depth, scope.span);
    this.cursor.advance();
    const parsed = parse(scope);
    this.parsing.depth--;
    return parsed;
  }

  private link(owner: Component, name: string, mode: Mode): Link | Call {
    const { cursor } = this;
    const { token } = cursor;
    if (token === 'APPLY' || token === 'ASSERT') {
      const body = operandScope(owner, name, cursor.span());
      cursor.advance();
      this.components.body(body);
      return callOf(token, body, mode);
    }
    if (!startsLink(token))
      cursor.fail('a link', `${quoted(mode)} stands before a link, as in ${quoted(`(${mode} a + 1)`)}`);
    if (!cursor.accept('OPTIONAL')) return parsePath(cursor, mode);
    let fallback: Expression = null;
    if (cursor.accept('(')) {
      fallback = this.constant(owner, name);
      cursor.expect(')');
    }
    return parsePath(cursor, mode, fallback);
  }

  private variable(owner: Component, name: string): Variable {
    const { cursor } = this;
    const braced = cursor.accept('{');
    const ranged = braced || startsLink(cursor.token) || ['string', 'LAZY', '[', '[|', '('].includes(cursor.token);
    const written = (parse: () => Expression): Written => {
      const { start } = cursor;
      return { expression: parse(), span: cursor.spanFrom(start) };
    };
    const range = ranged ? written(() => this.value(owner, name)) : undefined;
    if (range && bodyOf(range.expression))
      cursor.report.error('a component cannot be written in a range', range.span, 'give it a name, and link to that');
    if (!braced) return { kind: 'variable', range, fallback: undefined };
    cursor.expect(',');
    const fallback = written(() => this.value(owner, name));
    cursor.expect('}');
    return { kind: 'variable', range, fallback };
  }

  private operand(scope: Component, name = ANONYMOUS): void {
    const { start } = this.cursor;
    const written = this.value(scope, name);
    const span = this.cursor.spanFrom(start);
    if (name === ANONYMOUS) addOperand(this.parsing, scope, written, span);
    else scope.add(declare(name, span), written);
  }

  private vector(scope: Component, closer: ']' | '|]'): Expression {
    const { cursor } = this;
    if (cursor.accept(closer)) return vectorFrom(scope);
    do {
      const { start } = cursor;
      const item = closer === ']' ? this.value(scope, ANONYMOUS) : this.constant(scope, ANONYMOUS);
      addOperand(this.parsing, scope, item, cursor.spanFrom(start));
    } while (cursor.accept(','));
    if (!cursor.accept(closer)) cursor.fail(`\`,\` or \`${closer}\``);
    return vectorFrom(scope);
  }

  private bracketed(scope: Component, owner: Component): Expression {
    const { cursor } = this;
    let inner: Expression;
    if (cursor.accept('extends')) inner = this.components.component(new Component(owner, scope.name, scope.span));
    else if (cursor.accept('!')) {
      this.operand(scope, 'data');
      inner = callOf('!', scope);
    } else inner = this.operation(scope, owner);
    if (cursor.accept(')')) return inner;
    if (OPERATORS.has(cursor.token)) cursor.fail('`)`', 'each operation needs its own brackets: `(1 + (2 * 3))`');
    return cursor.fail('an operator or `)`', adviseOnOperator(cursor.token, cursor.spelling()));
  }

  private operation(scope: Component, owner: Component): Expression {
    const { cursor } = this;
    const { start } = cursor;
    const first = this.value(scope, scope.name);
    const span = cursor.spanFrom(start);
    const operator = cursor.token;
    if (!OPERATORS.has(operator)) {
      // Brackets around one value are no scope.
      const body = bodyOf(first);
      if (body) body.parent = owner;
      return first;
    }
    if (CHAINS.has(operator)) {
      addOperand(this.parsing, scope, first, span);
      while (cursor.accept(operator)) this.operand(scope);
    } else {
      scope.add(declare('left', span), first);
      cursor.advance();
      this.operand(scope, 'right');
    }
    return callOf(operator, scope);
  }

  private conditional(scope: Component): Call {
    const hint = 'the form is `IF a THEN b ELSE c FI`';
    this.operand(scope, 'if');
    this.cursor.expect('THEN', hint);
    this.operand(scope, 'then');
    this.cursor.expect('ELSE', hint);
    this.operand(scope, 'else');
    this.cursor.expect('FI', hint);
    return callOf('IF', scope);
  }

  /** The cases become anonymous attributes, in pairs, after the local names. */
  private switch(scope: Component): Call {
    const { cursor } = this;
    const hint = 'the form is `SWITCH IF a THEN b IF c THEN d ENDSWITCH`';
    if (cursor.sees('{')) this.components.body(scope);
    for (const { declared } of scope.attributes)
      if (isAnonymous(declared)) cursor.report.error('a local of a `SWITCH` needs a name', declared.nameSpan);
    cursor.expect('IF', hint);
    do {
      this.operand(scope);
      cursor.expect('THEN', hint);
      this.operand(scope);
    } while (cursor.accept('IF'));
    cursor.expect('ENDSWITCH', hint);
    return callOf('SWITCH', scope);
  }
}
