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

  it.each([
    ['x.sf', [['warning', expect.stringContaining('not the file beside it')]]],
    ['/x.sf', []],
  ])('prefer a root to a neighbour, which %s hides', (path, warnings) => {
    const result = resolveIn({ 'main.sf': inConfig(`#include "${path}"`), 'x.sf': 'from 0;', 'one/x.sf': 'from 1;' }, [
      'one',
    ]);
    expect(jsonOf(result)).toEqual({ from: 1 });
    expect(result.problems.map(({ severity, message }) => [severity, message])).toEqual(warnings);
  });

  it('give no warning when the root holds the neighbour itself', () => {
    expect(resolveIn({ 'main.sf': inConfig('#include "x.sf"'), 'x.sf': '' }, ['.']).problems).toEqual([]);
  });

  it('take other files under /org/smartfrog from a root', () => {
    const files = { 'main.sf': inConfig('#include "/org/smartfrog/more.sf"'), 'one/org/smartfrog/more.sf': 'n 1;' };
    expect(jsonOf(resolveIn(files, ['one']))).toEqual({ n: 1 });
  });

  it('put their attributes where the directive stands, each time', () => {
    const main = inConfig('a 0; #include "x.sf" n 2; c extends { #include? "x.sf" } #include "x.sf"');
    const result = jsonOf(resolveIn({ 'main.sf': main, 'x.sf': 'n 1;' }));
    expect(JSON.stringify(result)).toBe('{"a":0,"n":1,"c":{"n":1}}');
  });

  it('make anonymous attributes anew each time', () => {
    const files = { 'main.sf': inConfig('#include "x.sf" #include "x.sf"'), 'x.sf': '-- 1;' };
    expect(Object.values(jsonOf(resolveIn(files)))).toEqual([1, 1]);
  });

  it('are parsed on their own, so a body cannot span two files', () => {
    const { problems } = resolveIn({ 'main.sf': '#include "x.sf" n 1; }', 'x.sf': 'sfConfig extends {' });
    expect(problems.map(({ span }) => placeOf(span))).toEqual(['x.sf:1:18', 'main.sf:1:22']);
  });

  it('are read as UTF-8', () => {
    expect(jsonOf(resolveIn({ 'main.sf': inConfig('#include "x.sf"'), 'x.sf': 'é "雪";' }))).toEqual({ é: '雪' });
  });

  it('prefer the standard library to a root and to a neighbour', () => {
    const main = `#include "org/smartfrog/functions.sf" ${inConfig('v extends vector;')}`;
    const files = { 'main.sf': main, 'org/smartfrog/functions.sf': '???', 'one/org/smartfrog/functions.sf': '???' };
    expect(jsonOf(resolveIn(files, ['one']))).toEqual({ v: [] });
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
