import { counted, hasErrors, type Problem, type SourceFile } from '../diagnostics/index.js';
import { Description } from './description.js';
import { LIMITS } from './limits.js';
import type { LanguageOptions } from './options.js';
import { Report } from './report.js';
import type { Component } from './tree/component.js';
import { excessOf } from './tree/measure.js';

export interface Resolution {
  /** Undefined if there is an error. */
  readonly config: Component | undefined;
  readonly problems: readonly Problem[];
}

function printable(config: Component | undefined, report: Report): Component | undefined {
  if (!config || hasErrors(report.problems)) return undefined;
  const excess = excessOf(config);
  if (excess === undefined) return config;
  const hint = 'a link to a component repeats all of it; link to single attributes, or use `LAZY`';
  report.error(`written out, the result ${excess}`, config.span, hint);
  return undefined;
}

/** Resolves a file's `sfConfig` to something that can be printed. */
export function resolveDescription(file: SourceFile, options: LanguageOptions): Resolution {
  const report = new Report();
  const config = report.attempt(() => Description.load(file, options, report)?.config());
  return { config: printable(config, report), problems: report.problems };
}

/** Every solution that prints differently, in the order of the search. Backtracking changes a solution, so it is printed at once. */
export function printSolutions(
  file: SourceFile,
  options: LanguageOptions,
  print: (config: Component) => string,
): { readonly solutions: readonly string[]; readonly problems: readonly Problem[] } {
  const report = new Report();
  const solutions = new Set<string>();
  report.attempt(() => {
    const description = Description.load(file, options, report);
    let [found, characters] = [0, 0];
    for (let config = description?.config(); (config = printable(config, report)); config = description?.nextConfig()) {
      const text = print(config);
      solutions.add(text);
      characters += text.length;
      if (++found <= LIMITS.solutions && characters <= LIMITS.printedSize) continue;
      const limit =
        found > LIMITS.solutions ? counted(LIMITS.solutions, 'solution') : counted(LIMITS.printedSize, 'character');
      return report.error(
        `the solutions exceed the limit of ${limit}`,
        config.span,
        'narrow the ranges, or leave out `--all`',
      );
    }
  });
  return { solutions: [...solutions], problems: report.problems };
}
