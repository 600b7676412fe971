import { Failure, type Span } from '../../diagnostics/index.js';
import { Budget } from '../limits.js';
import { Report } from '../report.js';
import { Component } from '../tree/component.js';
import type { Expression } from '../tree/expression.js';
import { Abandoned } from './cursor.js';
import { AttributeParser } from './parse-attributes.js';
import { Parsing } from './parsing.js';

/** Parses text that was made during evaluation, at `span`. Undefined unless it is exactly one value. */
export function parseSnippet(text: string, span: Span): Expression | undefined {
  const report = new Report();
  const parsing = new Parsing(report, new Budget(), () => {
    throw new Abandoned();
  });
  try {
    const parser = new AttributeParser({ path: span.file.path, text }, parsing);
    const value = parser.values.value(new Component(undefined, '', span), '');
    return parser.cursor.sees('end') && report.problems.length === 0 ? value : undefined;
  } catch (thrown) {
    if (thrown instanceof Abandoned || thrown instanceof Failure) return undefined;
    throw thrown;
  }
}
