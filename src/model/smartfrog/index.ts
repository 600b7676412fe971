import { dirname } from 'node:path';
import { hasErrors, placeKey, type Problem, type SourceFile, type Span } from '../../diagnostics/index.js';
import { Changes, Description, Report, type LanguageOptions } from '../../language/index.js';
import type { DocumentReading } from '../document.js';
import type { Dynamics, Edit } from '../live/dynamics.js';
import { dynamicsOf } from '../live/index.js';
import { DocumentWriter } from './document-writer.js';
import { includeDocument } from './include-document.js';
import { kindOf } from './kinds.js';
import { adviseOnLateValue } from './lazy-values.js';
import { adviseOnCount } from './numbered.js';

/** What the parser only warns of, a fleet may refuse at the same place. */
function withoutOutranked(problems: readonly Problem[]): Problem[] {
  const refused = new Set(
    problems.flatMap(({ severity, span }) => (severity === 'error' && span ? placeKey(span) : [])),
  );
  return problems.filter(({ severity, span }) => severity === 'error' || !span || !refused.has(placeKey(span)));
}

/** Reads a `.sf` model into the shape of the fleet document. Values are checked later, as for any format. */
export function readSmartFrogDocument(file: SourceFile, options: LanguageOptions, edit?: Edit): DocumentReading {
  const report = new Report();
  report.advisers.push(adviseOnCount, adviseOnLateValue);
  const included = new Map<string, SourceFile>();
  const includeData: LanguageOptions['includeData'] = (other) => {
    included.set(other.path, other);
    return includeDocument(other);
  };
  let dynamics: Dynamics | undefined;
  const document = report.attempt(() => {
    const used = new Set<Span>();
    const changes = edit && new Changes(edit.changes, edit.places);
    const description = Description.load(file, { ...options, includeData, changes }, report, used);
    // After an error in a prototype or a placement, it is unknown what the components were meant to be.
    const expanded = !hasErrors(report.problems);
    const config = description?.config();
    if (!description || !config || !expanded) return undefined;
    if (kindOf(config) === 'Fleet') {
      const writer = new DocumentWriter(description, used, report, dirname(file.path));
      const written = writer.write(config);
      if (written) dynamics = dynamicsOf(description, config, writer, report);
      return written;
    }
    const hint = 'start the file with `#include "/sf/fleet.sf"`, and write `sfConfig extends Fleet { ... }`';
    report.error('`sfConfig` is not a `Fleet`', config.span, hint);
    return undefined;
  });
  return { document, dynamics, problems: withoutOutranked(report.problems), included: [...included.values()] };
}
