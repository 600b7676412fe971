import type { Problem, SourceFile, Span } from '../diagnostics/index.js';
import type { Locate } from '../fleet/index.js';
import type { Dynamics } from './live/dynamics.js';

/** A key of an entry that is not in the data, and that nothing in the model uses. */
export interface Extra {
  readonly key: string;
  readonly span: Span;
}

/** A model in the shape of the fleet document, not checked yet. Every model format is read into this. */
export interface FleetDocument {
  /** Plain objects, arrays, strings, numbers, booleans and null. */
  readonly data: unknown;
  readonly locate: Locate;
  /** By name, as plain data that is located under `metrics`. Only a format with guards to read them has any. */
  readonly metrics?: ReadonlyMap<string, unknown>;
  /** Only of a format that allows keys of the user's own. */
  readonly extrasOf?: (section: 'providers' | 'hosts' | 'vms', name: string) => readonly Extra[];
}

export interface DocumentReading {
  /** Undefined when the errors leave nothing worth checking further. */
  readonly document: FleetDocument | undefined;
  readonly problems: readonly Problem[];
  readonly dynamics?: Dynamics | undefined;
  readonly included?: readonly SourceFile[];
}

/** A place for YAML anchors, and an editor's link to a schema. */
export function isAside(key: string): boolean {
  return key.startsWith('x-') || key === '$schema';
}
