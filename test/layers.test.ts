import { join } from 'node:path';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import { layers } from '../scripts/layers.js';
import { ROOT } from './support/project.js';

const config = { plugins: { sf: { rules: { layers } } }, rules: { 'sf/layers': 'error' } };

test.each([
  ['src/plan/order/a.js', "import '../../placement/index.js';", 0],
  ['src/placement/a.js', "import '../plan/index.js';", 1],
  ['src/plan/a.js', "await import('../model/index.js');", 1],
  ['src/language/a.js', "export * from '../fleet/index.js';", 1],
  ['src/unplanned/a.js', "import '../fleet/index.js';", 1],
  ['providers/local/a.js', "import '../../src/provider/api.js';", 0],
  ['providers/local/a.js', "import '../../src/fleet/index.js';", 1],
])('the layer rule, in %s, of %s', (file, code, complaints) => {
  const messages = new Linter({ cwd: ROOT }).verify(code, config, join(ROOT, file));
  expect(messages.map((message) => message.ruleId)).toEqual(Array(complaints).fill('sf/layers'));
});
