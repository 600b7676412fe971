import { expect, test } from 'vitest';
import { DOMAIN_BUILTINS } from '../../src/logic/domains/index.js';
import { textOf } from './pages.js';

test('the page on finite domains names each of their predicates', () => {
  const page = textOf('docs/domains.md');
  const names = Object.keys(DOMAIN_BUILTINS).map((indicator) => indicator.replace(/\/\d+$/, ''));
  expect(names.filter((name) => !['`', '/', '('].some((end) => page.includes(`\`${name}${end}`)))).toEqual([]);
});
