import { join } from 'node:path';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { Failure } from '../../../src/diagnostics/index.js';
import { loadModel } from '../../../src/model/index.js';
import { OPTIONS, placeOf } from '../../language/evaluate.js';
import { summary } from '../documents.js';
import { fleetText, messagesOf, read, readFiles } from './read.js';
import { folderWith } from '../../support/folders.js';

const optional = v.optional(v.unknown());
const SETTINGS = { provider: { root: optional }, host: { uri: optional }, vm: { command: optional, env: optional } };
const SIZE = 'cpu 1; memory "1GiB";';

async function problemsOf(files) {
  const path = join(folderWith(files), Object.keys(files)[0]);
  try {
    return (await loadModel(path, OPTIONS, new Map([['local', { settings: SETTINGS }]]))).warnings.map(summary);
  } catch (thrown) {
    if (thrown instanceof Failure) return thrown.problems.map(summary);
    throw thrown;
  }
}
const inFleet = (body, templates = '') => problemsOf({ 'fleet.sf': fleetText(`h0 extends Host; ${body}`, templates) });

describe('a name written twice in one body', () => {
  it('is an error that shows both places', () => {
    const { problems } = read('db extends VM;\ndb extends Pin;');
    expect(problems.map(({ severity, span, notes }) => [severity, placeOf(span), placeOf(notes[0].span)])).toEqual([
      ['error', 'fleet.sf:3:1', 'fleet.sf:2:1'],
    ]);
  });

  it.each([
    ['db extends VM; db extends VM;', ''],
    ['db extends VM; db 1; db 2;', ''],
    ['g extends { db extends VM; } g extends {}', ''],
    ['g extends {} g:db extends VM; g:db extends VM;', ''],
    ['h extends Host { db extends VM; db extends VM; }', ''],
    ['a extends T; b extends DATA T;', 'T extends { db extends VM; db extends VM; }'],
    ['db extends VM;', 'sfConfig extends Fleet;'],
  ])('is found in %s %s', (body, templates) => {
    expect(messagesOf(body, templates)).toEqual([expect.stringContaining('written twice')]);
  });

  it('is not an override of what is inherited or included', () => {
    const body = '#include "db.sf" #include "db.sf" db extends VM { cpu 1; cpu 2; } g extends T { a extends VM; }';
    const files = { 'fleet.sf': fleetText(body, 'T extends { a extends VM; }'), 'db.sf': 'db extends VM;' };
    expect(readFiles(files).problems).toEqual([]);
  });
});

describe('a component without a kind', () => {
  it.each([
    [`db extends { ${SIZE} }`, '`VM` or `Host`'],
    [`Big extends { ${SIZE} } db extends Big;`, '`VM` or `Host`'],
    [`w extends Array { extent 3; generator extends { ${SIZE} } }`, '`VM` or `Host`'],
    [`g extends { a extends VM; db extends { ${SIZE} } } r extends Spread { vms [g]; }`, '`VM` or `Host`'],
    ['web extends VM; apart extends { vms [web]; across "rack"; }', '`Spread`'],
    ['cap extends { where extends {} max 3; }', '`Limit`'],
  ])('gets one warning in %s', (body, prototype) => {
    expect(read(body).problems).toMatchObject([{ severity: 'warning', hint: expect.stringContaining(prototype) }]);
  });

  it.each([
    `big extends { ${SIZE} } a extends VM { cpu big:cpu; }`,
    `Big extends { ${SIZE} reserve extends { ${SIZE} } } a extends Host, Big;`,
    `g extends { ${SIZE} a extends VM; }`,
    'g extends { vms extends { a extends VM; } }',
    'a extends VM; g extends { vms [a]; } r extends Spread { vms ["g"]; }',
    `a extends VM { settings:limits extends { ${SIZE} } }`,
    `shared extends { limits extends { ${SIZE} } } a extends VM { settings shared; }`,
    `a extends DATA { ${SIZE} } b extends LAZY { ${SIZE} } [sfTemp] c extends { ${SIZE} }`,
    `G extends ArrayGenerator { ${SIZE} }`,
  ])('gets none in %s', (body) => {
    expect(messagesOf(body)).toEqual([]);
  });
});

describe("a provider's setting outside `settings`", () => {
  it.each([
    [`w extends Array { extent 3; generator extends VM { ${SIZE} command ["x"]; } }`, 'command'],
    ['h extends Host { uri "x"; }', 'uri'],
    ['p extends Provider { type "local"; root "x"; }', 'root'],
  ])('gets a warning in %s', async (body, key) => {
    expect(await inFleet(body)).toEqual([expect.stringMatching(`\\[${key}\\] warning.*\`settings:${key}\``)]);
  });

  it('gets none if it is used, temporary, or a setting of something else', async () => {
    const body = `a extends VM { ${SIZE} env "prod"; settings:command [env]; [sfTemp] command 1; uri "x"; }`;
    expect(await inFleet(body)).toEqual([]);
  });

  it('gets a hint in YAML, included or not', async () => {
    const yaml = 'hosts: { h: {} }\nvms: { a: { cpu: 1, memory: 1G, command: [x] } }';
    const expected = [expect.stringMatching(/\[command\] error.*put it under `settings`/)];
    expect(await problemsOf({ 'fleet.yaml': yaml })).toEqual(expected);
    expect(await problemsOf({ 'fleet.sf': fleetText('#include "a.yaml"'), 'a.yaml': yaml })).toEqual(expected);
  });
});

it.each([
  ['a extends VM { cpu 1; memory 16GiB; }', ''],
  ['a extends VM { cpu 1; memory 1.5 GiB; }', ''],
  ['a extends VM { cpu 1; memory size; }', 'size 16GiB;'],
  ['h extends Host { memory 64GiB; }', ''],
  ['h extends Host { reserve:memory 2GiB; }', ''],
  ['h extends Host { reserve extends { memory 2GiB; } }', ''],
])('a unit outside quotes is one error in %s', async (body, templates) => {
  expect(await inFleet(body, templates)).toEqual([expect.stringMatching(/\[GiB\] error.*not as a unit/)]);
});

it('warns of each file that was read as Windows-1252, at its first character beyond ASCII', async () => {
  const latin = (text) => Buffer.from(text, 'latin1');
  const warned = (line, letter) => expect.stringMatching(`^${line} \\[${letter}\\] warning.*Windows-1252.*UTF-8`);
  expect(await problemsOf({ 'fleet.yaml': latin('vms: {}\nname: café à') })).toEqual([warned(2, 'é')]);
  expect(await problemsOf({ 'fleet.yaml': 'vms: {}\nname: café' })).toEqual([]);
  const files = { 'fleet.sf': latin(fleetText('name "ü"; #include "a.sf" #include "a.sf"')), 'a.sf': latin('// é') };
  expect(await problemsOf(files)).toEqual([warned(1, 'é'), warned(2, 'ü')]);
});
