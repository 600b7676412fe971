import { didYouMean, error, listed, nearest, quoted, type Problem, type Span } from '../../diagnostics/index.js';
import {
  allowsValue,
  deref,
  GoalError,
  integerOf,
  isGround,
  Opaque,
  Query,
  termText,
  valuesLeft,
} from '../../logic/index.js';
import type { ChoicePoint, Engine, Term } from '../../logic/index.js';
import { failed, failedBecause } from '../link/failed.js';
import type { LanguageOptions } from '../options.js';
import { attributePath } from '../tree/lineage.js';
import type { Failed } from '../tree/value.js';
import { NeedsAnswers, type Field, type Form } from './form.js';
import type { Part } from './task.js';
import type { Declared } from './variables.js';

const MOST_CHOICES = 1000;
const LONGEST_RANGE = 2000;

const withoutRoot = (path: string): string => path.replace(/^sfConfig[:.]/, '');
const pathTo = ({ unknown }: Declared): string => withoutRoot(attributePath(unknown.source));

function answerText(given: Term): string {
  const term = deref(given);
  return term instanceof Opaque ? term.text : termText(term);
}

function possibleFor({ unknown: { term } }: Declared): string {
  const text = termText(term, { quoted: true, ranges: true, spaced: true, most: LONGEST_RANGE });
  return text.startsWith('_') ? 'any value' : text;
}

/** What a person means by `text`, for this variable. */
function termFor({ range }: Declared, typed: string): Term {
  const text = typed.trim();
  const bare = /^(["'])(.*)\1$/s.exec(text)?.[2];
  const members = range && 'values' in range ? range.values : [];
  const member = [typed, text, bare]
    .map((each) => members.find((value) => answerText(value) === each))
    .find((each) => each !== undefined);
  if (member !== undefined) return member;
  if (/^[-+]?\d+$/.test(text)) return integerOf(BigInt(text));
  return text === 'true' || text === 'false' ? text === 'true' : (bare ?? text);
}

function refusalOf(engine: Engine, variable: Declared, text: string): string {
  const { term } = variable.unknown;
  const [name, possible, answer] = [quoted(pathTo(variable)), possibleFor(variable), termFor(variable, text)];
  if (isGround(engine, term)) return `${name} cannot be ${quoted(text)}; it must be ${possible}`;
  if (allowsValue(term, answer)) return `with ${name} as ${quoted(text)}, the goals cannot hold`;
  const meant = typeof answer === 'string' && didYouMean(answer, valuesLeft(term, MOST_CHOICES)?.map(answerText) ?? []);
  return `${name} cannot be ${quoted(text)}; still possible: ${possible}${meant ? `; ${meant}` : ''}`;
}

/** Ends a run that needs answers, where nobody can be asked. */
export class Unanswered extends Error {
  constructor(readonly failure: Failed) {
    super('a user variable has no answer');
  }
}

class LiveForm implements Form {
  private readonly steps: { readonly path: string; readonly text: string; readonly before: ChoicePoint }[] = [];

  constructor(
    private readonly engine: Engine,
    readonly title: string,
    private readonly variables: readonly Declared[],
  ) {}

  fields(): Field[] {
    const answers = this.answers();
    return this.variables.map((variable) => {
      const [path, { term }] = [pathTo(variable), variable.unknown];
      const value = isGround(this.engine, term) ? answerText(term) : undefined;
      const choices = value === undefined ? valuesLeft(term, MOST_CHOICES)?.map(answerText) : [value];
      return { path, value, answered: answers.has(path), possible: possibleFor(variable), choices };
    });
  }

  set(path: string, text: string): string | undefined {
    const { engine } = this;
    const variable = this.variables.find((each) => pathTo(each) === path);
    if (!variable) return `no variable is named ${quoted(path)}`;
    let refusal = refusalOf(engine, variable, text);
    const before = engine.trail.mark();
    const query = new Query(engine, [() => engine.unify(variable.unknown.term, termFor(variable, text))]);
    engine.renewBudget();
    try {
      if (query.next()) {
        query.close();
        this.steps.push({ path, text, before });
        return undefined;
      }
    } catch (thrown) {
      if (!(thrown instanceof GoalError)) throw thrown;
      refusal = thrown.message;
    }
    this.returnTo(before);
    return refusal;
  }

  undo(): boolean {
    const step = this.steps.pop();
    if (step) this.returnTo(step.before);
    return step !== undefined;
  }

  answers(): ReadonlyMap<string, string> {
    return new Map(this.steps.map(({ path, text }) => [path, text]));
  }

  private returnTo(point: ChoicePoint): void {
    this.engine.trail.undo(point);
    this.engine.trail.commit(point);
  }
}

/** The values of user variables, from `--set` or from a form. */
export class Answers {
  private readonly byPath: ReadonlyMap<string, string>;
  /** The paths of the user variables that have been met, under any choice. */
  private readonly paths = new Set<string>();

  constructor(
    private readonly engine: Engine,
    private readonly options: LanguageOptions,
  ) {
    this.byPath = new Map([...(options.answers ?? [])].map(([path, text]) => [withoutRoot(path), text]));
  }

  given(variable: Declared): Part | undefined {
    const path = pathTo(variable);
    this.paths.add(path);
    const text = this.byPath.get(path) ?? this.byPath.get(dotted(path));
    if (text === undefined) return undefined;
    return {
      goal: () => this.engine.unify(variable.unknown.term, termFor(variable, text)),
      span: variable.unknown.source.declared.nameSpan,
      failure: () => refusalOf(this.engine, variable, text),
    };
  }

  /** Stops the evaluation if any of them is still open. */
  asking(variables: readonly Declared[], title: string, span: Span): Part {
    const goal = (): boolean => {
      const open = variables.filter(({ unknown }) => !isGround(this.engine, unknown.term));
      if (open.length === 0) return true;
      if (this.options.mayAsk) throw new NeedsAnswers(new LiveForm(this.engine, withoutRoot(title), variables));
      throw new Unanswered(failedBecause(open.map((variable) => this.missing(variable))));
    };
    return { goal, span, failure: () => '' };
  }

  private missing(variable: Declared): Failed {
    const [path, { source, term }] = [pathTo(variable), variable.unknown];
    const notes = [{ message: `still possible: ${possibleFor(variable)}` }];
    const slip = this.unused().find((given) => meantBy(given, [path]));
    if (slip !== undefined) notes.push({ message: `${quoted(`--set ${slip}`)} names no variable` });
    const [example] = valuesLeft(term, MOST_CHOICES) ?? [];
    const hint = `pass ${quoted(`--set ${path}=${example === undefined ? 'VALUE' : answerText(example)}`)} or the like, or run this in a terminal`;
    const message = `the user variable ${quoted(path)} has no answer`;
    return failed({ message, span: source.declared.nameSpan, about: source, explain: () => ({ notes, hint }) }, true);
  }

  unused(): string[] {
    const known = new Set([...this.paths].flatMap((path) => [path, dotted(path)]));
    return [...this.byPath.keys()].filter((path) => !known.has(path));
  }

  /** A misspelt path must not pass for an answer, or a default would stand in its place. */
  strays(): Problem[] {
    const known = [...this.paths];
    const all =
      known.length > 0
        ? `the user variables are ${listed(known.map(quoted))}`
        : 'the description has none; `-D` gives a `PROPERTY` its value';
    return this.unused().map((path) => {
      const meant = meantBy(path, known);
      const hint = meant === undefined ? all : `did you mean ${quoted(meant)}?`;
      return error(`${quoted(`--set ${path}`)} names no user variable`, { hint });
    });
  }
}

const meantBy = (given: string, paths: readonly string[]): string | undefined =>
  paths.find((path) => path.endsWith(`:${given}`)) ?? nearest(given, paths);
const dotted = (path: string): string => path.replaceAll(':', '.');
