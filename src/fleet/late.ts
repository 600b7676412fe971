// Values in a VM's settings that another VM gives only once it runs.
import { isMapping } from '../collections/index.js';
import type { DocumentPath, Json, Settings } from './fleet.js';
import { isReachable, type ObservedVm, type Snapshot } from './snapshot.js';

/** As it stands in settings. `output` is a VM, and then a path into its outputs. */
export type LateReference = {
  readonly lazy:
    | { readonly host: string | number }
    | { readonly output: readonly (string | number)[] }
    | { readonly concat: readonly Json[] };
};

export interface Source {
  readonly vm: string;
  /** A path into its outputs. Undefined for its host. */
  readonly output: readonly string[] | undefined;
}

export interface LateValue extends Source {
  /** The setting, and then the keys and positions within it. */
  readonly path: readonly [string, ...DocumentPath];
}

/** Undefined while it is not known. */
export type LookUp = (source: Source) => Json | undefined;

/** A mapping may have an ordinary entry called `lazy`, whose value may itself be a reference. */
export function isLate(value: unknown): value is LateReference {
  if (!isMapping(value) || !isMapping(value.lazy)) return false;
  return !Object.hasOwn(value.lazy, 'lazy') && !Object.hasOwn(value.lazy, 'secret');
}

function sourceOf(lazy: Exclude<LateReference['lazy'], { concat: unknown }>): Source {
  const [vm = '', ...output] = ('host' in lazy ? [lazy.host] : lazy.output).map(String);
  return { vm: vm.normalize(), output: 'host' in lazy ? undefined : output };
}

/** `db:host` or `db:outputs:address`. */
export function describeSource({ vm, output }: Source): string {
  return [vm, ...(output ? ['outputs', ...output] : ['host'])].join(':');
}

const NONE: readonly LateValue[] = Object.freeze([]);
const found = new WeakMap<Settings, readonly LateValue[]>();

export function mentionsLate(value: Json): boolean {
  return (
    typeof value === 'object' && value !== null && (isLate(value) || Object.values<Json>(value).some(mentionsLate))
  );
}

function collect(value: Json, path: LateValue['path']): LateValue[] {
  if (typeof value !== 'object' || value === null) return [];
  if (!isLate(value)) return Object.entries<Json>(value).flatMap(([key, inner]) => collect(inner, [...path, key]));
  const { lazy } = value;
  return 'concat' in lazy ? lazy.concat.flatMap((part) => collect(part, path)) : [{ ...sourceOf(lazy), path }];
}

/** For settings that have been checked. */
export function lateValuesOf(settings: Settings): readonly LateValue[] {
  const known = found.get(settings);
  if (known) return known;
  if (!Object.values(settings).some(mentionsLate)) return NONE;
  const values = Object.entries(settings).flatMap(([key, value]) => collect(value, [key]));
  found.set(settings, values);
  return values;
}

/** The value with its references filled in. Undefined if one is not known. What is filled in is never looked into. */
export function fill(value: Json, lookUp: LookUp): Json | undefined {
  const all = (items: readonly Json[]): Json[] | undefined => {
    const filled = items.map((item) => fill(item, lookUp));
    return filled.every((item) => item !== undefined) ? filled : undefined;
  };
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return all(value);
  if (!isLate(value)) {
    const values = all(Object.values<Json>(value));
    return values && Object.fromEntries(Object.keys(value).map((key, at) => [key, values[at] ?? null]));
  }
  const { lazy } = value;
  if (!('concat' in lazy)) return lookUp(sourceOf(lazy));
  // A secret that is still a reference is written as that reference.
  return all(lazy.concat)
    ?.map((part) => (typeof part === 'string' ? part : JSON.stringify(part)))
    .join('');
}

/** What a stopped VM reports may be left over from its last run, and a null stands for what is yet to come. */
export function valueIn(seen: ObservedVm | undefined, { output }: Source): Json | undefined {
  if (!output) return seen?.host;
  let value: Json | undefined = seen?.running ? seen.outputs : undefined;
  for (const key of output) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Settings)[key];
  }
  return value ?? undefined;
}

/** The values as a snapshot has them. Where a VM was last seen is not good enough to give to another. */
export function lookUpIn(snapshot: Snapshot, hostOf?: (vm: string) => string | undefined): LookUp {
  return (source) => {
    const seen = snapshot.vms.get(source.vm);
    if (seen && !isReachable(snapshot, seen.host)) return undefined;
    return hostOf && !source.output ? hostOf(source.vm) : valueIn(seen, source);
  };
}
