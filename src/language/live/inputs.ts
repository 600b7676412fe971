// Attributes whose values come from outside, and differ from one evaluation to the next.
import type { Span } from '../../diagnostics/index.js';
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

/** Null lacks a value too. */
export type Input =
  Lacking | null | boolean | number | string | readonly Input[] | { readonly [key: string]: Input | undefined };

const TAGS = ['sfTemp', INPUT_TAG];
const reasons = new WeakMap<Failed, string>();

/** Why an input lacks a value, if that is what this failure is. */
export const lackOf = (failure: Failed): string | undefined => reasons.get(failure);

/** `read` is asked whenever a link reaches the attribute anew. `label` names it in messages. */
export function addInput(owner: Component, name: string, label: string, read: () => Input): void {
  const { span } = owner;
  owner.put(new Planned(owner, declare(name, span), TAGS, null, () => outcomeOf(read(), owner, name, label)));
}

function lack(label: string, why: string, span: Span): Failed {
  const message = `\`${label}\` is unknown: ${why}`;
  const failure = failed({ message, span });
  reasons.set(failure, message);
  return failure;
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
  for (const [key, inner] of Object.entries(input)) addInput(component, key, `${label}:${key}`, () => inner ?? null);
  return component;
}
