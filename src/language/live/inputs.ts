// Attributes whose values come from outside, and differ from one evaluation to the next.
import type { Span } from '../../diagnostics/index.js';
import type { Trail } from '../../logic/index.js';
import { failed } from '../link/failed.js';
import { Planned } from '../link/stage.js';
import { Component, declare } from '../tree/component.js';
import { vectorOf } from '../tree/measure.js';
import { is, type Failed, type Located, type Outcome } from '../tree/value.js';
import { INPUT_TAG } from './stored.js';

/** Takes the place of a value that cannot be had now. */
export class Lacking {
  constructor(readonly why: string) {}
}

/** Null lacks a value too. An object is never changed, but a function in it may answer differently each time. */
export type Input = Lacking | null | boolean | number | string | readonly Input[] | InputFields;

interface InputFields {
  readonly [key: string]: Input | (() => Input) | undefined;
}

const TAGS = ['sfTemp', INPUT_TAG];

export class InputAttribute extends Planned {
  constructor(
    owner: Component,
    name: string,
    private readonly outcome: () => Outcome,
  ) {
    super(owner, declare(name, owner.span), TAGS, null, outcome);
    // No choice of a solver bears on it.
    this.influence = undefined;
  }

  /** Links take the resolver's shortcut only to an input that has its value already. A lack is left to the frames. */
  readAhead(trail: Trail): void {
    const outcome = this.outcome();
    if (!is('failed', outcome)) this.settle(trail, outcome);
  }
}

/** `read` is asked anew in each evaluation that may need it. `label` names it in messages. */
export function addInput(owner: Component, name: string, label: string, read: () => Input): void {
  let last: { readonly input: Input; readonly outcome: Component } | undefined;
  const outcomeNow = (): Outcome => {
    const input = read();
    if (last?.input === input) return last.outcome;
    const outcome = outcomeOf(input, owner, name, label);
    last = is('component', outcome) ? { input, outcome } : undefined;
    return outcome;
  };
  owner.put(new InputAttribute(owner, name, outcomeNow));
}

function lack(label: string, why: string, span: Span): Failed {
  const message = `\`${label}\` is unknown: ${why}`;
  return { ...failed({ message, span }), lacking: message };
}

const isList = (input: Input): input is readonly Input[] => Array.isArray(input);

function outcomeOf(input: Input, owner: Component, name: string, label: string): Outcome {
  const { span } = owner;
  if (input === null || input instanceof Lacking) return lack(label, input?.why ?? 'it is null', span);
  if (typeof input === 'number') return { kind: 'Double', value: input, measured: true };
  if (typeof input !== 'object') return input;
  if (isList(input)) {
    const items: Located[] = [];
    for (const item of input) {
      const value = outcomeOf(item, owner, name, label);
      if (is('failed', value)) return value;
      items.push({ value, origin: span });
    }
    return vectorOf(items);
  }
  const component = new Component(owner, name, span);
  for (const [key, inner] of Object.entries(input))
    addInput(component, key, `${label}:${key}`, typeof inner === 'function' ? inner : () => inner ?? null);
  return component;
}
