import { didYouMean, listed, quoted, type Note } from '../../diagnostics/index.js';
import type { Machine } from '../link/machine.js';
import type { Progress } from '../link/stage.js';
import type { Complaint } from '../report.js';
import {
  FUNCTION_CLASS,
  FUNCTION_MARK,
  LAZY_FLAG,
  type Attribute,
  type Component,
  type ResolvedAttribute,
} from '../tree/component.js';
import { excessOf } from '../tree/measure.js';
import { isNumeric, typeName, type Numeric, type Outcome, type Value } from '../tree/value.js';

export interface Builtin {
  /** The attributes to evaluate, if not its arguments. The inside of a component is then left alone. */
  readonly needs?: (scope: Component) => Attribute[];
  readonly apply: (call: Invocation) => Progress;
  /** False for an argument that it only passes on, which may then hold variables without a value. */
  readonly inspects?: (argument: Attribute) => boolean;
  /** What it inspects decides which argument it passes on. */
  readonly selects?: boolean;
  /** It does more than compute a value, so it can neither wait for a variable nor be tried out early. */
  readonly inTurn?: boolean;
  /** At run time: the result, if the arguments that have a value settle it whatever the others would be. */
  readonly despiteLack?: (given: readonly Attribute[]) => Outcome | undefined;
  /** Decides a call that has a lazy argument. Without this, or if it gives undefined, the call is lazy too. */
  readonly whenLazy?: (call: Invocation) => Outcome | undefined;
}

export class BadArguments extends Error {
  constructor(readonly complaint: Complaint) {
    super(complaint.message);
  }
}

/** Where a value was written, if links have brought it from elsewhere. */
export function originNotes({ declared, origin }: Attribute): Note[] {
  return origin === declared.valueSpan ? [] : [{ message: 'the value comes from here', span: origin }];
}

export function argumentsOf(scope: Component): Attribute[] {
  return scope.attributes.filter(({ key }) => key !== FUNCTION_MARK && key !== FUNCTION_CLASS && key !== LAZY_FLAG);
}

/** A call whose arguments all have values. Its accessors throw BadArguments. */
export class Invocation {
  constructor(
    readonly label: string,
    readonly scope: Component,
    readonly all: readonly ResolvedAttribute[],
    readonly machine: Machine,
  ) {}

  /** The attribute that is to get the result. Only a function that runs `inTurn` may ask. */
  get holder(): Attribute {
    return this.machine.top?.subject as Attribute;
  }

  optional(name: string): ResolvedAttribute | undefined {
    return this.all.find(({ key }) => key === name);
  }

  named(name: string): ResolvedAttribute {
    return this.optional(name) ?? this.lacks(name);
  }

  lacks(name: string): never {
    const slip = this.scope.attributes.find(({ key }) => didYouMean(key, [name]) !== undefined)?.key;
    return this.refuse(
      `needs the attribute ${quoted(name)}`,
      slip ? `is ${quoted(slip)} a misspelling of it?` : 'add it',
    );
  }

  /** `problem` continues a sentence that starts with the function's name. */
  refuse(problem: string, hint: string, argument?: Attribute): never {
    throw new BadArguments({
      message: `${quoted(this.label)} ${problem}`,
      span: argument?.declared.valueSpan ?? this.scope.span,
      about: argument,
      explain: () => ({ notes: argument && originNotes(argument), hint }),
    });
  }

  mismatch(argument: ResolvedAttribute, wanted: string, hint = `give ${wanted} here`): never {
    return this.refuse(`needs ${wanted}, but this is ${typeName(argument.value)}`, hint, argument);
  }

  boolean(argument: ResolvedAttribute): boolean {
    return typeof argument.value === 'boolean' ? argument.value : this.mismatch(argument, 'a boolean');
  }

  string(argument: ResolvedAttribute): string {
    return typeof argument.value === 'string' ? argument.value : this.mismatch(argument, 'a string');
  }

  integer(argument: ResolvedAttribute): number {
    return typeof argument.value === 'number' ? argument.value : this.mismatch(argument, 'an Integer');
  }

  integerOr(name: string, otherwise: number): number {
    const argument = this.optional(name);
    return argument ? this.integer(argument) : otherwise;
  }

  oneOf(argument: ResolvedAttribute, choices: readonly string[]): string {
    const text = this.string(argument);
    if (choices.includes(text)) return text;
    const all = listed(
      choices.map((choice) => `"${choice}"`),
      { joiner: 'or' },
    );
    return this.refuse(
      `needs ${all} as its ${quoted(argument.key)}`,
      didYouMean(text, choices) ?? 'give one of these',
      argument,
    );
  }

  number(argument: ResolvedAttribute): Numeric {
    const { value } = argument;
    if (isNumeric(value)) return value;
    const hint = typeof value === 'string' ? 'write a number without quotes; `++` joins text' : undefined;
    return this.mismatch(argument, 'a number', hint);
  }

  /** A value that is small enough to walk. */
  bounded(argument: ResolvedAttribute, mostCharacters?: number): Value {
    const excess = excessOf(argument.value, mostCharacters);
    if (excess === undefined) return argument.value;
    return this.refuse(`has an argument that ${excess}`, 'look for values that hold one another many times', argument);
  }
}

/** A function of two or more arguments, whatever their names. One argument alone is its own result. */
export function chain(apply: (call: Invocation, first: ResolvedAttribute) => Value): Builtin {
  return {
    apply: (call) => {
      const first = call.all[0] ?? call.refuse('needs at least one argument', 'add one, as in `-- 1;`');
      return call.all.length === 1 ? first.value : apply(call, first);
    },
  };
}
