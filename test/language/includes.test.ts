import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSource } from '../../src/diagnostics/index.js';
import { resolveDescription } from '../../src/language/index.js';
import { inConfig, jsonOf, OPTIONS, placeOf } from './evaluate.js';
import { folderWith } from '../support/folders.js';

function resolveIn(files, roots = []) {
  const folder = folderWith(files);
  const includeRoots = roots.map((root) => join(folder, root));
  return resolveDescription(readSource(join(folder, 'main.sf')), { ...OPTIONS, includeRoots });
}

const numbered = (count, text) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`${n}.sf`, text(n)]));

describe('includes', () => {
  it('are found beside the file that names them', () => {
    const files = { 'main.sf': inConfig('#include "sub/a.sf"'), 'sub/a.sf': '#include "b.sf"', 'sub/b.sf': 'b 1;' };
    expect(jsonOf(resolveIn(files))).toEqual({ b: 1 });
  });

  it('are found under the roots, in order', () => {
    const files = { 'main.sf': inConfig('#include "/x.sf"'), 'one/x.sf': 'from 1;', 'two/x.sf': 'from 2;' };
    expect(jsonOf(resolveIn(files, ['two', 'one']))).toEqual({ from: 2 });
  });

  it('prefer the standard library', () => {
    const main = `#include "org/smartfrog/functions.sf" ${inConfig('v extends vector;')}`;
    expect(jsonOf(resolveIn({ 'main.sf': main, 'org/smartfrog/functions.sf': '???' }))).toEqual({ v: [] });
  });

  it('skip an absent file after `#include?`, but not a broken one', () => {
    const { problems } = resolveIn({ 'main.sf': '#include? "absent.sf" #include? "broken.sf"', 'broken.sf': '\na [;' });
    expect(problems.map(({ span }) => placeOf(span))).toEqual(['broken.sf:2:4']);
  });

  it('suggest a file of a near name', () => {
    const { problems } = resolveIn({ 'main.sf': '#include "/sf/flet.sf"\nsfConfig extends Fleet;' });
    expect(problems.map(({ hint }) => hint)).toEqual(['did you mean `/sf/fleet.sf`?']);
  });

  it('print a cycle', () => {
    const { problems } = resolveIn({ 'main.sf': '#include "a.sf"', 'a.sf': '#include "main.sf"' });
    expect(problems[0].notes[0].message).toMatch(/main\.sf → .*a\.sf → .*main\.sf$/);
  });

  it('have a limit on depth', () => {
    const { problems } = resolveIn({ 'main.sf': '#include "0.sf"', ...numbered(60, (n) => `#include? "${n + 1}.sf"`) });
    expect(problems[0].message).toContain('limit of 50 files');
  });

  it('cannot multiply without bound', () => {
    const files = numbered(40, (n) => `#include? "${n + 1}.sf"\n`.repeat(2));
    expect(resolveIn({ 'main.sf': '#include "0.sf"', ...files }).problems[0].message).toContain('expands beyond');
  });
});
