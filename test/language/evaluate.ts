import { basename } from 'node:path';
import { formatProblem, positionOf } from '../../src/diagnostics/index.js';
import { resolveDescription, writeJson } from '../../src/language/index.js';

export const OPTIONS = { includeRoots: [], properties: new Map(), environment: {} };

/** The library comes last, so that line numbers are those of the text. */
export const withLibrary = (text) => ({
  path: '/model/main.sf',
  text: `${text}\n#include "/org/smartfrog/components.sf"`,
});

export const resolve = (text, options = {}) => resolveDescription(withLibrary(text), { ...OPTIONS, ...options });

export function printJson(config) {
  let text = '';
  writeJson(config, (piece) => (text += piece));
  return text.trimEnd();
}

export function jsonOf({ config, problems }) {
  if (!config) throw new Error(problems.map((problem) => formatProblem(problem)).join('\n'));
  return JSON.parse(printJson(config));
}

export const evaluate = (text, options = {}) => jsonOf(resolve(text, options));
export const inConfig = (body) => `sfConfig extends { ${body} }`;
export const problemsOf = (text) => resolve(text).problems;
export const messagesOf = (text) => problemsOf(text).map(({ message }) => message);

export function placeOf(span) {
  const { line, column } = positionOf(span);
  return `${basename(span.file.path)}:${line}:${column}`;
}

export const textAt = (span) => span.file.text.slice(span.start, span.end);
export const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
