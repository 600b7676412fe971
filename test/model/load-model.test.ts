import { join } from 'node:path';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { findModelFile, loadModel } from '../../src/model/index.js';
import { failureOf } from './documents.js';
import { folderWith } from '../support/folders.js';

const OPTIONS = { includeRoots: [], properties: new Map(), environment: {} };
const PROVIDERS = new Map([
  ['local', {}],
  ['cloud', { settings: { provider: { url: v.string() }, host: {}, vm: { image: v.string() } } }],
]);
const load = (content) => loadModel(join(folderWith({ 'fleet.yaml': content }), 'fleet.yaml'), OPTIONS, PROVIDERS);

describe('findModelFile', () => {
  test("takes the first of a folder's default names, or the file that is named", () => {
    const folder = folderWith({ 'fleet.json': '', 'fleet.yml': '', 'other.sf': '' });
    expect(findModelFile(folder)).toBe(join(folder, 'fleet.yml'));
    expect(findModelFile(join(folder, 'other.sf'))).toBe(join(folder, 'other.sf'));
  });

  test.each([
    [{}, '.', /no fleet\.sf.*`sf init`/],
    [{ 'flet.yaml': '' }, '.', /did you mean .*flet\.yaml/],
    [{ 'shop.yml': '' }, 'shop.yaml', /did you mean .*shop\.yml/],
    [{ 'notes.txt': '' }, 'notes.txt', /ends in `\.sf`/],
    [{}, 'no/such/folder', /no file or folder/],
  ])('advises on %j and %s', async (files, argument, advice) => {
    expect(await failureOf(() => findModelFile(join(folderWith(files), argument)))).toEqual([
      expect.stringMatching(advice),
    ]);
  });
});

describe('loadModel', () => {
  test('gives the fleet, its folder and its warnings', async () => {
    const model = await load(Buffer.from('\uFEFFhosts: { h: {} }\r\nvms: { a: { cpu: 1, memory: 4 } }', 'utf16le'));
    expect([...model.fleet.vms.keys()]).toEqual(['a']);
    expect(model.path).toBe(join(model.directory, 'fleet.yaml'));
    expect(model.warnings).toMatchObject([{ severity: 'warning' }]);
  });

  test('reports faults of the file, the fleet and the settings together, once for each declaration', async () => {
    const problems = await failureOf(() =>
      load(`name: “shop”
providers:
  a: { type: cloud, settings: { url: 1 } }
  b: { type: clod }
hosts: { h: { provider: a, memory: 8 } }
vms:
  web: { count: 50, provider: a, cpu: x, memory: 1G }
  db: { provider: a, cpu: 1, memory: 1G, settings: { imag: debian } }`),
    );
    expect(problems).toEqual(
      [
        /^1 .*curly/,
        /^3 \[1\].*setting `url`/,
        /^4 \[clod\].*did you mean `cloud`/,
        /^5 \[8\] warning/,
        /^7 \[web\].*`image` is missing/,
        /^7 \[x\]/,
        /^8 \[imag\].*did you mean `image`/,
      ].map((problem) => expect.stringMatching(problem)),
    );
  });
});
