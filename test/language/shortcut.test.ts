import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { formatProblem } from '../../src/diagnostics/index.js';
import { printText } from '../../src/language/index.js';
import { Shortcut } from '../../src/language/link/shortcut.js';
import { resolve } from './evaluate.js';
import { tangledDescription } from './random-descriptions.js';

function outcomeOf(text) {
  const { config, problems } = resolve(text);
  return { result: config && printText(config), problems: problems.map((problem) => formatProblem(problem)) };
}

function outcomeByFramesAlone(text) {
  const disabled = vi.spyOn(Shortcut.prototype, 'settle').mockReturnValue(false);
  try {
    return outcomeOf(text);
  } finally {
    disabled.mockRestore();
  }
}

it('the shortcut changes neither a result nor an error', () => {
  const numRuns = 600 * Number(process.env.FC_SCALE ?? 1);
  let resolved = 0;
  const agree = (text) => {
    const outcome = outcomeOf(text);
    expect(outcome).toEqual(outcomeByFramesAlone(text));
    if (outcome.result) resolved++;
  };
  fc.assert(fc.property(tangledDescription, agree), { seed: 1, numRuns });
  expect(Math.min(resolved, numRuns - resolved)).toBeGreaterThan(numRuns / 5);
});
