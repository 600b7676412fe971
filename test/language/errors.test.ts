import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished, vi } from 'vitest';
import { formatProblem, readSource } from '../../src/diagnostics/index.js';
import { resolveDescription } from '../../src/language/index.js';
import { OPTIONS } from './evaluate.js';

// Each NAME.sf has its errors in NAME.txt. `npx vitest run -u` rewrites those; under CI, a missing one fails.
const FOLDER = fileURLToPath(new URL('errors', import.meta.url));
const namesOf = (extension) =>
  readdirSync(FOLDER)
    .filter((name) => name.endsWith(extension))
    .map((name) => name.slice(0, -extension.length));

it.each(namesOf('.sf'))('%s is reported as in its golden file', async (name) => {
  // Paths are shown from the current folder.
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(FOLDER);
  onTestFinished(() => cwd.mockRestore());
  const { config, problems } = resolveDescription(readSource(join(FOLDER, `${name}.sf`)), OPTIONS);
  const text = problems.map((problem) => `${formatProblem(problem)}\n`).join('\n');
  expect(config).toBeUndefined();
  expect(text).toMatch(/^\S+\.sf:\d+:\d+: error: /);
  expect(text).not.toContain(fileURLToPath(new URL('../..', import.meta.url)));
  await expect(text).toMatchFileSnapshot(join(FOLDER, `${name}.txt`));
});

it('has no golden file without a description', () => {
  expect(namesOf('.txt').filter((name) => !existsSync(join(FOLDER, `${name}.sf`)))).toEqual([]);
});
