import {
  ARRAY,
  atomName,
  CONS,
  deref,
  isNumeric,
  isStruct,
  NIL,
  Opaque,
  Real,
  Struct,
  Var,
  type Term,
} from '../term.js';
import { ARGUMENT_PRIORITY, Operators, TOP_PRIORITY, type Operator } from './operators.js';
import { inQuotes, isSigns, isWord, readsBare } from './quoting.js';

interface WriteOptions {
  /** Atoms get the quotes that they need to be read back. */
  readonly quoted?: boolean;
  /** In characters. The rest becomes `…`, and is never walked. */
  readonly most?: number;
  readonly operators?: Operators;
  /** A variable is shown as the values that it allows, if it has a range. */
  readonly ranges?: boolean;
  /** A blank follows each comma. */
  readonly spaced?: boolean;
}

export function termText(term: Term, options: WriteOptions = {}): string {
  return new Writer(options).text(term);
}

/** Text as it stands, or a part that is taken apart only when its turn comes. */
type Piece = string | (() => void);

class Writer {
  private readonly operators: Operators;
  private readonly most: number;
  private readonly comma: string;
  private readonly numbers = new Map<Var, number>();
  private readonly waiting: Piece[] = [];
  private readonly written: string[] = [];
  private length = 0;
  private afterPrefix = false;

  constructor(private readonly options: WriteOptions) {
    this.operators = options.operators ?? new Operators();
    this.most = options.most ?? Infinity;
    this.comma = options.spaced ? ', ' : ',';
  }

  text(whole: Term): string {
    const { waiting, most } = this;
    this.term(deref(whole));
    while (waiting.length > 0 && this.length <= most) {
      const piece = waiting.pop()!;
      if (typeof piece === 'string') this.emit(piece);
      else piece();
    }
    const text = this.written.join('');
    return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, '')}…` : text;
  }

  /** A blank keeps two signs apart, and keeps a prefix operator from reading as a functor or a number's sign. */
  private emit(text: string): void {
    if (text === '') return;
    const first = text[0]!;
    const last = this.written.at(-1)?.at(-1) ?? '';
    const wouldJoin = (isSigns(last) && isSigns(first)) || (last === '!' && first === '=');
    if (wouldJoin || (this.afterPrefix && /[(\d]/.test(first))) text = ` ${text}`;
    this.afterPrefix = false;
    this.written.push(text);
    this.length += text.length;
  }

  private next(...pieces: Piece[]): void {
    for (let index = pieces.length - 1; index >= 0; index--) this.waiting.push(pieces[index]!);
  }

  private term(term: Term): void {
    if (term instanceof Struct) this.compound(term);
    else if (term instanceof Var) this.emit(this.variable(term));
    else if (term instanceof Real) this.emit(String(term.value).replace(/^-?\d+(?=e|$)/, '$&.0'));
    else if (term instanceof Opaque) this.emit(term.text);
    else if (typeof term === 'string') this.emit(term === '{}' ? term : this.name(term));
    else this.emit(isNumeric(term) ? String(term) : atomName(term));
  }

  private name(whole: string): string {
    const name = whole.slice(0, this.most + 1);
    return this.options.quoted && !readsBare(name, this.operators) ? inQuotes(name) : name;
  }

  private variable(variable: Var): string {
    for (const attribute of (this.options.ranges && variable.attributes) || []) {
      const range = attribute.describe();
      if (range !== undefined) return range;
    }
    const number = this.numbers.get(variable) ?? this.numbers.size + 1;
    this.numbers.set(variable, number);
    return `_${number}`;
  }

  private within(most: number, part: Term): Piece {
    return () => {
      const term = deref(part);
      const isBareOperator = most !== ARGUMENT_PRIORITY && typeof term === 'string' && this.isOperator(term);
      if (isBareOperator || this.priorityOf(term) > most) this.next('(', () => this.term(term), ')');
      else this.term(term);
    };
  }

  private isOperator(name: string): boolean {
    return this.operators.has(name) && readsBare(name, this.operators);
  }

  private operatorOf({ name, args }: Struct): Operator | undefined {
    const { infix, prefix, postfix } = this.operators;
    if (args.length > 2 || (name !== ',' && !this.isOperator(name))) return undefined;
    return args.length === 2 ? infix.get(name) : (prefix.get(name) ?? postfix.get(name));
  }

  private priorityOf(term: Term): number {
    return (term instanceof Struct ? this.operatorOf(term)?.priority : 0) ?? 0;
  }

  private compound(term: Struct): void {
    const { name, args } = term;
    const [first, second] = [args[0]!, args[1]];
    if (isStruct(term, CONS, 2)) return this.next('[', this.within(ARGUMENT_PRIORITY, first), this.rest(second!));
    if (isStruct(term, '{}', 1)) return this.next('{', this.within(TOP_PRIORITY, first), '}');
    const operator = this.operatorOf(term);
    if (!operator) return this.functional(term);
    const blank = isWord(name) ? ' ' : '';
    if (second !== undefined) {
      const sign = name === ',' ? this.comma : blank + name + blank;
      return this.next(this.within(operator.left, first), sign, this.within(operator.right, second));
    }
    if (!this.operators.prefix.has(name)) return this.next(this.within(operator.left, first), blank + name);
    if (!this.canFollow(name, operator, deref(first))) return this.functional(term);
    this.emit(name + blank);
    this.afterPrefix = blank === '';
    this.next(this.within(operator.right, first));
  }

  /** Whether the operand reads well after its prefix operator. After a word, a sign could be taken as infix. */
  private canFollow(name: string, { right }: Operator, operand: Term): boolean {
    const priority = this.priorityOf(operand);
    if (priority > right) return priority > ARGUMENT_PRIORITY;
    if (!isWord(name)) return !isNumeric(operand);
    let first = operand;
    while (first instanceof Struct && first.args.length === 2 && this.operatorOf(first)) first = deref(first.args[0]!);
    return !(first instanceof Struct && this.operators.infix.has(first.name));
  }

  private functional({ name, args }: Struct): void {
    const from = (index: number): void => {
      const argument = this.within(ARGUMENT_PRIORITY, args[index]!);
      if (index === args.length - 1) this.next(argument, ')');
      else this.next(argument, this.comma, () => from(index + 1));
    };
    this.emit(`${name === ARRAY ? name : this.name(name)}(`);
    from(0);
  }

  private rest(list: Term): Piece {
    return () => {
      const tail = deref(list);
      if (tail === NIL) this.emit(']');
      else if (!isStruct(tail, CONS, 2)) this.next('|', this.within(ARGUMENT_PRIORITY, tail), ']');
      else this.next(this.comma, this.within(ARGUMENT_PRIORITY, tail.args[0]!), this.rest(tail.args[1]!));
    };
  }
}
