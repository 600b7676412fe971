import { existsSync, statSync } from 'node:fs';
import { readSource } from './read-source.js';
import type { SourceFile, Span } from './source.js';

/** Where a model's files come from. */
export interface Files {
  exists(path: string): boolean;
  /** Throws a Failure. */
  read(path: string, namedAt?: Span): SourceFile;
}

export const DISK: Files = { exists: existsSync, read: readSource };

function stampOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
  } catch {
    return undefined;
  }
}

/** Each file as it was when it was first asked for, so that a model can be read again whatever has been edited since. */
export class KeptFiles implements Files {
  readonly #stamps = new Map<string, string | undefined>();
  readonly #texts = new Map<string, SourceFile>();

  exists(path: string): boolean {
    if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
    return this.#stamps.get(path) !== undefined;
  }

  read(path: string, namedAt?: Span): SourceFile {
    // The stamp comes first, so that a write during the read shows as a change.
    this.exists(path);
    const file = this.#texts.get(path) ?? readSource(path, namedAt);
    this.#texts.set(path, file);
    return file;
  }

  /** Also true if a file that was looked for in vain has come. */
  haveChanged(): boolean {
    return [...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }

  /** A file that `before` had text in, and that is blank here. */
  emptiedSince(before: KeptFiles): string | undefined {
    const hasText = (file: SourceFile | undefined): boolean => file !== undefined && /\S/.test(file.text);
    return [...this.#texts].find(([path, file]) => !hasText(file) && hasText(before.#texts.get(path)))?.[0];
  }
}
