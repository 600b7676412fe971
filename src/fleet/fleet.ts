import type { Span } from '../diagnostics/index.js';
import type { Rule } from './rule.js';
import type { Size } from './size.js';

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** Passed to a provider. Secrets, `{ secret: … }`, and late values, `{ lazy: … }`, stay references until they are used. */
export type Settings = Readonly<Record<string, Json>>;

export interface ProviderUse {
  readonly name: string;
  readonly type: string;
  readonly settings: Settings;
}

export interface Host {
  readonly name: string;
  /** By dimension, as declared. What is missing is what the provider reports. */
  readonly capacity: ReadonlyMap<string, number>;
  readonly reserve: ReadonlyMap<string, number>;
  readonly overcommit: ReadonlyMap<string, number>;
  readonly labels: ReadonlyMap<string, string>;
  readonly maintenance: boolean;
  /** It is in maintenance for this run only, at the operator's word and not the model's. */
  readonly drained?: boolean;
  readonly provider: string;
  readonly settings: Settings;
  /** Its key in the document: the counted name, for a member of one. */
  readonly declaredAs: string;
}

export interface Vm {
  readonly name: string;
  readonly size: Size;
  /** A pin. */
  readonly host: string | undefined;
  readonly movable: boolean;
  readonly protect: boolean;
  /** Names of single VMs, sorted, with those that its late values come from. They form no cycle. */
  readonly dependsOn: readonly string[];
  readonly provider: string;
  readonly settings: Settings;
  /** Its key in the document: the counted name, for a member of one. */
  readonly declaredAs: string;
}

/** The name of a fleet whose model gives none. */
export const DEFAULT_FLEET_NAME = 'default';

/** A checked model: every name in it refers to something. Each map is in the order of `compareNames`. */
export interface Fleet {
  readonly name: string;
  readonly strategy: 'balance' | 'pack';
  readonly providers: ReadonlyMap<string, ProviderUse>;
  readonly hosts: ReadonlyMap<string, Host>;
  readonly vms: ReadonlyMap<string, Vm>;
  readonly rules: ReadonlyMap<string, Rule>;
}

/** A place in the fleet document, such as `['vms', 'db', 'memory']`. */
export type DocumentPath = readonly (string | number)[];

/** Finds a path's key or value in the source, or else the nearest enclosing thing that is written there. */
export type Locate = (path: DocumentPath, part?: 'key' | 'value') => Span | undefined;
