/** docs/logic.md lists these. */
export const LOGIC_LIMITS = {
  /** Calls and runs of propagators. Built-ins count the items that they walk. */
  steps: 50_000_000,
  /** That a search holds at one time. It rises in step with a larger budget of steps. */
  megabytes: 800,
  /** Calls that have yet to return, and choices that have yet to be tried. */
  depth: 3_000_000,
  /** Of brackets and operators in the text of a term. */
  nesting: 1_000,
  /** Of an integer. */
  digits: 10_000,
  /** Of a list or a compound term that a built-in makes. */
  items: 3_000_000,
  /** Of an atom that a built-in makes, and of what one goal writes. */
  characters: 10_000_000,
} as const;
