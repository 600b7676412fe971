import { Failure, type SourceFile } from '../../diagnostics/index.js';
import type { DocumentReading } from '../document.js';
import { readJson } from './json.js';
import { readYaml } from './yaml.js';

/** Reads a `.yaml` or `.yml` file as YAML, and any other as JSON. */
export function readDataDocument(file: SourceFile): DocumentReading {
  try {
    return /\.ya?ml$/i.test(file.path) ? readYaml(file) : readJson(file);
  } catch (thrown) {
    if (thrown instanceof Failure) return { document: undefined, problems: thrown.problems };
    throw thrown;
  }
}
