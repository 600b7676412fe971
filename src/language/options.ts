import type { SourceFile } from '../diagnostics/index.js';
import type { IncludedData } from './syntax/data.js';

export interface LanguageOptions {
  readonly includeRoots: readonly string[];
  /** For `PROPERTY` links. */
  readonly properties: ReadonlyMap<string, string>;
  /** For `ENVPROPERTY` links. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Reads an included file of another format. Gives undefined for a file that is SmartFrog. */
  readonly includeData?: ((file: SourceFile) => IncludedData | undefined) | undefined;
}
