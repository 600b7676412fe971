import type { Span } from '../../diagnostics/index.js';
import { GoalError, operandsOf, Reader, Var, variablesOf, type Engine } from '../../logic/index.js';
import { BadArguments, type Invocation } from '../functions/invocation.js';
import type { Attribute, Component, ResolvedAttribute } from '../tree/component.js';
import { GOAL_TAG, logicTextOf, notesOnComputed } from './goal-text.js';
import { warnOfOuterWord } from './slips.js';
import { valuesText, type Named, type Part } from './task.js';

export interface Goals {
  readonly parts: readonly Part[];
  /** The attributes that they name, each with the variable that stands for it until it has been evaluated. */
  readonly mentions: ReadonlyMap<Attribute, Var>;
}

/** It is told before the goal runs, so these are the values that the goal was given. */
function failureOf(named: readonly Named[]): string {
  return named.length > 0 ? `this goal failed with ${valuesText(named)}` : 'this goal failed';
}

/** Reads a constraint's strings as one conjunction, whose variables they share. */
export function readGoals(
  call: Invocation,
  engine: Engine,
  body: Component,
  strings: readonly ResolvedAttribute[],
): Goals {
  const mentions = new Map<Attribute, Var>();
  const variables = new Map<string, Var>();
  const word = (name: string, span: Span): Var | undefined => {
    const attribute = body.find(name);
    if (!attribute) warnOfOuterWord(name, span, body, call.machine);
    if (!attribute || attribute.tags.includes(GOAL_TAG)) return undefined;
    if (!mentions.has(attribute)) mentions.set(attribute, new Var());
    return mentions.get(attribute);
  };
  const conjuncts = strings.flatMap((string) => {
    // NULL takes back an inherited goal.
    if (string.value === null) return [];
    const source = logicTextOf(call.string(string), string.origin);
    try {
      const { term, span } = new Reader(source, engine.operators, {
        word: (name, start, end) => word(name, source.locate(start, end)),
        variables,
      }).goal();
      return operandsOf(',', term, span).map((each) => ({ goal: each.term, span: each.span ?? string.origin }));
    } catch (thrown) {
      throw thrown instanceof GoalError ? misread(thrown, thrown.span ?? string.origin, string) : thrown;
    }
  });
  const names = new Map([...mentions].map(([{ key }, variable]) => [variable, key]));
  for (const [name, variable] of variables) names.set(variable, name);
  const parts = conjuncts.map(({ goal, span }): Part => {
    const named = variablesOf(engine, goal).flatMap((variable): Named[] => {
      const name = names.get(variable);
      return name === undefined ? [] : [[name, variable]];
    });
    return { goal, span, named: () => named, failure: () => failureOf(named) };
  });
  return { parts, mentions };
}

function misread({ message, hint }: GoalError, span: Span, about: Attribute): BadArguments {
  return new BadArguments({ message, span, about, explain: () => ({ notes: notesOnComputed(span), hint }) });
}
