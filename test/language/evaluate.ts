import { basename } from 'node:path';
import { expect } from 'vitest';
import { formatProblem, positionOf } from '../../src/diagnostics/index.js';
import { printText, resolveDescription, writeJson } from '../../src/language/index.js';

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

function configOf({ config, problems }) {
  if (!config) throw new Error(problems.map((problem) => formatProblem(problem)).join('\n'));
  return config;
}

export const jsonOf = (resolution) => JSON.parse(printJson(configOf(resolution)));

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

/** A value as `sf eval` prints it, which unlike JSON shows the type of a number. */
export const valueOf = (value, around = '') =>
  printText(configOf(resolve(`${around} ${inConfig(`x ${value}`)}`))).replace(/^sfConfig extends \{\s+x |;\s+\}$/g, '');

/** The text that each problem points at, and its message. */
export const refusalsOf = (text) => problemsOf(text).map(({ span, message }) => [textAt(span), message]);
export const refusal = (culprit, cause) => [[culprit, expect.stringContaining(cause)]];
