import type { Problem } from '../diagnostics/index.js';
import type { Locate } from '../fleet/index.js';

/** A model in the shape of the fleet document, not checked yet. Every model format is read into this. */
export interface FleetDocument {
  /** Plain objects, arrays, strings, numbers, booleans and null. */
  readonly data: unknown;
  readonly locate: Locate;
}

export interface DocumentReading {
  /** Undefined when the errors leave nothing worth checking further. */
  readonly document: FleetDocument | undefined;
  readonly problems: readonly Problem[];
}
