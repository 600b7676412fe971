import type { Span } from '../../diagnostics/index.js';
import { deref, termText, Var, type Term } from '../../logic/index.js';
import type { Attribute } from '../tree/component.js';
import type { Group } from './group.js';

/** One goal of a task. */
export interface Part {
  /** A function is run as a goal would be; false fails. */
  readonly goal: Term | (() => boolean);
  readonly span: Span;
  /** What has gone wrong if it fails, given the values as they stand before it runs. */
  readonly failure: () => string;
  /** The attributes and variables that it names. */
  readonly named?: () => readonly Named[];
}

export type Named = readonly [name: string, term: Term];

/** Goals that are solved as one conjunction. */
export interface Task {
  /** What is wrong if they have no solution. It also tells one constraint from another, on each of its runs. */
  readonly verdict: () => string;
  /** Starts "... tried x = 1". */
  readonly title: () => string;
  readonly span: Span;
  /** The attribute whose prototypes tell how the place was reached. */
  readonly about: Attribute;
  readonly parts: readonly Part[];
  /** Of all variables that the goals can reach. */
  readonly groups: readonly Group[];
  /** What it may choose a value for. */
  readonly variables: readonly Named[];
  /** The user has given some of those, which is worth telling if a later goal fails. */
  readonly hasAnswers?: boolean;
  /** It may act on a variable's having no value, where something before it could have given one. */
  readonly seesAbsence?: boolean;
}

const LONGEST_VALUE = 60;
const MOST_VALUES = 8;

export function shortText(term: Term): string {
  return termText(term, { quoted: true, ranges: true, spaced: true, most: LONGEST_VALUE });
}

/** "x = 2, y in [1..3]". */
export function valuesText(values: readonly Named[]): string {
  const texts = values.slice(0, MOST_VALUES).map(([name, given]) => {
    const term = deref(given);
    if (!(term instanceof Var)) return `${name} = ${shortText(term)}`;
    const range = shortText(term);
    return range.startsWith('_') ? `${name} unbound` : `${name} in ${range}`;
  });
  return [...texts, ...(values.length > MOST_VALUES ? [`and ${values.length - MOST_VALUES} more`] : [])].join(', ');
}
