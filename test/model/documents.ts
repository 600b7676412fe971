import { Failure, positionOf } from '../../src/diagnostics/index.js';
import { buildFleet } from '../../src/model/build-fleet.js';
import { readDataDocument } from '../../src/model/data/index.js';

export const readYaml = (text) => readDataDocument({ path: '/fleet.yaml', text });
export const readJson = (text) => readDataDocument({ path: '/fleet.json', text });

export const textAt = (span) => span.file.text.slice(span.start, span.end);

/** A problem on one line: `3 [memroy] error: message (hint)`, with the source text that it points at. */
export function summary({ span, severity, message, hint }) {
  return `${span ? `${positionOf(span).line} [${textAt(span)}] ` : ''}${severity}: ${message}${hint ? ` (${hint})` : ''}`;
}

export function build(yaml) {
  const { document, problems } = readYaml(yaml);
  if (problems.length > 0) throw new Failure(problems);
  return buildFleet(document);
}

export function fleetOf(yaml) {
  const { fleet, problems } = build(yaml);
  if (!fleet) throw new Failure(problems);
  return fleet;
}

export const problemsOf = (yaml) => build(yaml).problems.map(summary);

export async function failureOf(action) {
  try {
    await action();
  } catch (thrown) {
    if (thrown instanceof Failure) return thrown.problems.map(summary);
    throw thrown;
  }
  throw new Error('it did not fail');
}
