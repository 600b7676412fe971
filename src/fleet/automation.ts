// What a model asks of the daemon. A plan needs none of it, so it is kept apart from the fleet.
import { shortened } from '../diagnostics/index.js';
import type { Json, Settings } from './fleet.js';

/** Keeps a policy from flapping. */
export interface Pacing {
  /** How long its guard must have held before it acts. */
  readonly sustainMs: number;
  /** How long it rests after it has acted. */
  readonly cooldownMs: number;
}

export const DEFAULT_PACING: Pacing = { sustainMs: 0, cooldownMs: 60_000 };

/** Run with no shell. Values of `env` may be secrets. */
export interface Program {
  readonly command: readonly string[];
  readonly env: Settings;
  /** Absolute: the folder of the file that declares it. */
  readonly directory: string;
  readonly timeoutMs: number;
}

/** When it has succeeded, nothing runs on its host. */
export interface Fence extends Program {
  /** How long the host must have been unreachable. */
  readonly afterMs: number;
}

export type Metric =
  | ({ readonly type: 'command' } & Program)
  | {
      readonly type: 'prometheus';
      readonly url: string;
      readonly query: string;
      /** `token`, or `username` and `password`. Secrets are still references. */
      readonly credentials: Settings;
      readonly timeoutMs: number;
      /** An older sample is stale. */
      readonly maxAgeMs: number;
    };

/** Within a value, null is a part that is not known. */
export type Reading = { readonly value: Json } | { readonly unknown: string };

/** Load is what is in use, in percent of a host's capacity. */
export interface Balancer extends Pacing {
  readonly name: string;
  readonly resource: 'cpu' | 'memory';
  /** A host whose load is no higher is left alone. */
  readonly threshold: number;
  /** In percentage points. */
  readonly minGain: number;
  /** Each time that it acts. */
  readonly maxMoves: number;
  /** Those that it may move, and those that it evens out. Undefined for all. */
  readonly vms: readonly string[] | undefined;
  readonly hosts: readonly string[] | undefined;
}

export const DEFAULT_MOVES_PER_HOUR = 60;

export interface Automation {
  /** By name. In a `.sf` model that is the path below `sfConfig`, such as `web:web0:load`. */
  readonly metrics: ReadonlyMap<string, Metric>;
  /** In the model's order. */
  readonly balancers: readonly Balancer[];
  /** By host. */
  readonly fences: ReadonlyMap<string, Fence>;
  readonly movesPerHour: number;
}

export const NO_AUTOMATION: Automation = {
  metrics: new Map(),
  balancers: [],
  fences: new Map(),
  movesPerHour: DEFAULT_MOVES_PER_HOUR,
};

/** The values that a guard has read, by name. Null is unknown. */
export type Seen = Readonly<Record<string, Json>>;

export type Verdict = { readonly seen: Seen } & (
  | { readonly is: 'true' | 'false' }
  /** `unknown` for want of a reading, and `faulty` for any other reason. */
  | { readonly is: 'unknown' | 'faulty'; readonly why: string }
);

/** A value that a policy has given to an attribute of the model. */
export interface Override {
  /** From the top of the file to the attribute itself, such as `['sfConfig', 'db', 'cpu']`. */
  readonly path: readonly string[];
  /** Null removes the attribute. */
  readonly value: Json;
  /** What the model itself gave it then; null if nothing. Once that differs, a person has edited it. */
  readonly was: Json;
  /** A digest of the link or operation that gave that, if one did. An edit of it may show only under other overrides. */
  readonly formula?: string | undefined;
  readonly policy: string;
  /** In ISO 8601. */
  readonly time: string;
}

/** `db:cpu`. */
export function attributeName(path: readonly string[]): string {
  return (path[0] === 'sfConfig' && path.length > 1 ? path.slice(1) : path).join(':');
}

const LONGEST_TEXT = 80;

/** The value of an override, much as a model would write it. */
export function overrideText(value: Json): string {
  if (value === null) return 'nothing';
  const text = JSON.stringify(value, (_, inner: Json) => {
    if (typeof inner !== 'object' || inner === null || Array.isArray(inner)) return inner;
    const { link, attributes, text: written } = inner as Readonly<Record<string, Json>>;
    return Array.isArray(link) ? attributeName(link as string[]) : (attributes ?? written ?? inner);
  });
  return shortened(text, LONGEST_TEXT);
}
