import { counted, didYouMean, quoted, type Span } from '../../diagnostics/index.js';
import { LOGIC_LIMITS } from '../limits.js';
import { ARRAY, listOf, NIL, Real, Struct, SUBSCRIPT, Var, type Numeric, type Term } from '../term.js';
import { ARGUMENT_PRIORITY, TOP_PRIORITY, type Operator, type Operators } from './operators.js';
import { namedStructure } from './structures.js';
import { Tokenizer, type LogicText, type Token } from './tokens.js';

interface ReadOptions {
  /** The variables by name. Texts that are read with one map share them. */
  readonly variables?: Map<string, Var>;
  /** What a bare lower-case word stands for, if not itself. It is not asked of operators, or of names before a `(`. */
  readonly word?: (name: string, start: number, end: number) => Term | undefined;
}

export interface Read {
  readonly term: Term;
  readonly span: Span | undefined;
}

interface Parsed {
  readonly term: Term;
  readonly priority: number;
  readonly start: number;
  readonly end: number;
}

const MEANT_OPERATORS = new Map(
  Object.entries({ '&&': '`,` or `and`', '|': '`;` or `or`', '=/=': '`neq`', '<>': '`neq`' }),
);

function negated(value: Numeric): Numeric {
  if (value instanceof Real) return new Real(0 - value.value);
  return typeof value === 'number' ? 0 - value : -value;
}

/** Reads terms with operators. It throws Halted at a fault in the text. */
export class Reader {
  private readonly tokens: Tokenizer;
  private token: Token;
  private previousEnd = 0;
  private depth = 0;
  private variables: Map<string, Var>;

  constructor(
    private readonly source: LogicText,
    private readonly operators: Operators,
    private readonly options: ReadOptions = {},
  ) {
    this.tokens = new Tokenizer(source, operators);
    this.token = { kind: 'stop', text: '', start: 0, end: 0 };
    this.variables = options.variables ?? new Map<string, Var>();
  }

  /** The whole text as one goal. A full stop may end it, and no text at all is `true`. */
  goal(): Read {
    if (this.advance().kind === 'end') return { term: true, span: undefined };
    const parsed = this.term(TOP_PRIORITY);
    if (this.token.kind === 'stop') this.advance();
    if (this.token.kind !== 'end') this.unexpected('an operator or `,`');
    return this.located(parsed);
  }

  /** The next clause. Nothing past its full stop is read, since a directive may change the operators. */
  clause(): Read | undefined {
    if (this.advance().kind === 'end') return undefined;
    this.variables = new Map();
    const parsed = this.term(TOP_PRIORITY);
    if (this.token.kind !== 'stop') this.unexpected('an operator or a full stop');
    return this.located(parsed);
  }

  private located({ term, start, end }: Parsed): Read {
    return { term, span: this.source.locate?.(start, end) };
  }

  private advance(): Token {
    this.previousEnd = this.token.end;
    return (this.token = this.tokens.next());
  }

  private sees(punctuation: string): boolean {
    return this.token.kind === 'punctuation' && this.token.text === punctuation;
  }

  private accept(punctuation: string): boolean {
    return this.sees(punctuation) && Boolean(this.advance());
  }

  private close(closer: string, wanted: string): void {
    if (!this.accept(closer)) this.unexpected(wanted);
  }

  private unexpected(wanted: string, otherwise?: string): never {
    const { kind, text, start, end } = this.token;
    if (kind === 'end') {
      const { previousEnd } = this;
      const message = `expected ${wanted}, but the text ends here`;
      return this.tokens.refuse(message, previousEnd, previousEnd + 1, otherwise ?? 'add what is missing');
    }
    const found = quoted(this.source.text.slice(start, Math.min(end, start + 40)));
    const meant = MEANT_OPERATORS.get(text);
    const hint =
      otherwise ??
      (meant && `write ${meant}`) ??
      (this.infix() && 'put brackets around one of the operations') ??
      (this.sees('(') ? 'write no blank between a name and its `(`' : undefined) ??
      (kind === 'word' || kind === 'sign' ? didYouMean(text, this.operators.infix.keys()) : undefined) ??
      'separate goals with `,`, pair the brackets, and put text with blanks or signs in quotes';
    return this.tokens.refuse(`expected ${wanted}, but found ${found}`, start, end, hint);
  }

  private infix(): Operator | undefined {
    const { kind, text } = this.token;
    return kind === 'word' || kind === 'sign' || this.sees(',') ? this.operators.infix.get(text) : undefined;
  }

  private compound(name: string, parts: readonly Parsed[], priority: number, start: number, end: number): Parsed {
    const { locate } = this.source;
    const place = locate && { ...locate(start, end), parts: parts.map((part) => locate(part.start, part.end)) };
    const args = parts.map((part) => part.term);
    return { term: new Struct(name, args, place), priority, start, end };
  }

  /** Operators wait on a stack of their own, so that only brackets and prefixes count as nesting. */
  private term(most: number): Parsed {
    if (++this.depth > LOGIC_LIMITS.nesting) {
      const message = `this is nested deeper than the limit of ${counted(LOGIC_LIMITS.nesting, 'level')}`;
      this.tokens.refuse(message, this.token.start, this.token.end, 'name some of the parts');
    }
    const waiting: { left: Parsed; name: string; operator: Operator }[] = [];
    let right = this.operand(most);
    const reduceBelow = (priority: number): void => {
      for (let top = waiting.at(-1); top && top.operator.right < priority; top = waiting.at(-1)) {
        right = this.compound(top.name, [top.left, right], top.operator.priority, top.left.start, right.end);
        waiting.pop();
      }
    };
    for (;;) {
      const { text: name, kind, end } = this.token;
      const infix = this.infix();
      const operator = infix ?? (kind === 'word' || kind === 'sign' ? this.operators.postfix.get(name) : undefined);
      if (!operator || operator.priority > (name === ',' || most !== ARGUMENT_PRIORITY ? most : TOP_PRIORITY)) break;
      reduceBelow(operator.priority);
      if (right.priority > operator.left) break;
      this.advance();
      if (infix) waiting.push({ left: right, name, operator });
      right = infix ? this.operand(infix.right) : this.compound(name, [right], operator.priority, right.start, end);
    }
    reduceBelow(Infinity);
    this.depth--;
    return right;
  }

  private operand(most: number): Parsed {
    const { kind, text, value, start, end } = this.token;
    const leaf = (term: Term): Parsed => ({ term, priority: 0, start, end: this.previousEnd });
    if (kind === 'punctuation' && '([{'.includes(text)) return this.bracketed(text, start);
    if (kind === 'punctuation' || kind === 'stop' || kind === 'end')
      this.unexpected('a term', 'add the missing term, or remove the operator or `,` before this');
    const next = this.advance();
    if (value !== undefined) return leaf(value);
    if (kind === 'variable') return this.subscripted(leaf(this.variable(text)));
    if (this.touches('(')) return this.compound(text, this.enclosed(')'), 0, start, this.previousEnd);
    if (kind === 'text') return leaf(text);
    if (text === '-' && next.value !== undefined && next.start === end) {
      this.advance();
      return leaf(negated(next.value));
    }
    const prefix = this.operators.prefix.get(text);
    if (prefix && this.startsOperand(kind === 'word')) {
      const priority = Math.min(prefix.priority, most);
      const operand = this.term(Math.min(prefix.right, priority));
      return this.compound(text, [operand], priority, start, operand.end);
    }
    if (text === 'true' || text === 'false') return leaf(text === 'true');
    if (kind !== 'word') return leaf(text);
    if (!this.touches('{')) return this.subscripted(leaf(this.options.word?.(text, start, end) ?? text));
    const entries = this.enclosed('}').map(({ term }) => term);
    const refuse = (message: string, hint: string): never => this.tokens.refuse(message, start, this.previousEnd, hint);
    return leaf(namedStructure(this.operators, text, entries, refuse));
  }

  /** Whether this bracket follows with no blank before it. */
  private touches(opener: string): boolean {
    return this.sees(opener) && this.token.start === this.previousEnd;
  }

  /** The items from the bracket that opens here. Only braces may be empty. */
  private enclosed(closer: string): Parsed[] {
    this.advance();
    const items = closer === '}' && this.sees(closer) ? [] : this.items();
    this.close(closer, `\`,\` or ${quoted(closer)}`);
    return items;
  }

  private subscripted(array: Parsed): Parsed {
    while (this.touches('[')) {
      const { start } = this.token;
      const term = listOf(this.enclosed(']').map((index) => index.term));
      const end = this.previousEnd;
      array = this.compound(SUBSCRIPT, [array, { term, priority: 0, start, end }], 0, array.start, end);
    }
    return array;
  }

  /** After a prefix operator. In `mode - 1`, a word is a name and the sign is infix. In `nt from`, `from` is a name. */
  private startsOperand(afterWord: boolean): boolean {
    const { kind, text, end } = this.token;
    if (kind === 'punctuation') return '([{'.includes(text);
    if (kind === 'stop' || kind === 'end') return false;
    const infix = this.infix();
    if (!infix || (kind === 'word' && infix.priority > ARGUMENT_PRIORITY)) return true;
    const following = this.source.text[end] ?? '';
    if (this.operators.prefix.has(text)) return !afterWord || !/\s/.test(following);
    return following === '(' && (kind === 'word' || !afterWord);
  }

  private variable(name: string): Var {
    const variable = this.variables.get(name) ?? new Var();
    if (name !== '_') this.variables.set(name, variable);
    return variable;
  }

  private items(): Parsed[] {
    const items = [this.term(ARGUMENT_PRIORITY)];
    while (this.accept(',')) items.push(this.term(ARGUMENT_PRIORITY));
    return items;
  }

  private bracketed(opener: string, start: number): Parsed {
    this.advance();
    const whole = (term: Term): Parsed => ({ term, priority: 0, start, end: this.previousEnd });
    if (opener === '[') {
      if (this.accept(']'))
        return this.touches('(') ? this.compound(ARRAY, this.enclosed(')'), 0, start, this.previousEnd) : whole(NIL);
      const items = this.items();
      const tail = this.accept('|') ? this.term(ARGUMENT_PRIORITY).term : NIL;
      this.close(']', '`,` or `]`');
      return whole(
        listOf(
          items.map(({ term }) => term),
          tail,
        ),
      );
    }
    if (opener === '{' && this.accept('}')) return whole('{}');
    const inner = this.term(TOP_PRIORITY);
    if (opener === '(') this.close(')', 'an operator or `)`');
    else this.close('}', 'an operator or `}`');
    return opener === '(' ? whole(inner.term) : this.compound('{}', [inner], 0, start, this.previousEnd);
  }
}
