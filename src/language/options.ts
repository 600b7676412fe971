import type { Files, SourceFile } from '../diagnostics/index.js';
import type { Changes } from './live/changes.js';
import type { IncludedData } from './syntax/data.js';

/** What `date`, `random` and `userinput` draw on. */
export interface Surroundings {
  readonly now: Date;
  readonly seed: () => bigint;
  /** Undefined when nobody is there to answer. Backtracking may ask again for the same `asker`. */
  readonly ask: (question: string, asker: string) => string | undefined;
}

export interface LanguageOptions {
  readonly includeRoots: readonly string[];
  /** For `PROPERTY` links. */
  readonly properties: ReadonlyMap<string, string>;
  /** For `ENVPROPERTY` links. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Left out where the result must be the same on every run. */
  readonly surroundings?: Surroundings;
  /** For user variables, by path. */
  readonly answers?: ReadonlyMap<string, string> | undefined;
  /** A user variable without an answer throws NeedsAnswers, and is no error. */
  readonly mayAsk?: boolean | undefined;
  /** Takes what goals write. */
  readonly output?: ((text: string) => void) | undefined;
  /** The budget of the search for one solution. */
  readonly maxSteps?: number | undefined;
  /** The default is the disk. */
  readonly files?: Files | undefined;
  readonly changes?: Changes | undefined;
  /** Reads an included file of another format. Gives undefined for a file that is SmartFrog. */
  readonly includeData?: ((file: SourceFile) => IncludedData | undefined) | undefined;
}
