import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSource } from '../../../src/diagnostics/index.js';
import { buildFleet } from '../../../src/model/build-fleet.js';
import { resolveDescription } from '../../../src/language/index.js';
import { includeDocument } from '../../../src/model/smartfrog/include-document.js';
import { jsonOf, OPTIONS, placeOf } from '../../language/evaluate.js';
import { fleetText, readFiles } from './read.js';
import { folderWith } from '../../support/folders.js';

const HOSTS = 'name: inventory\nhosts:\n  h1: { cpu: 4, memory: 4GiB, labels: { rack: a } }\n';
const INCLUDE = '#include "hosts.yaml"';

describe('an included document', () => {
  it.each([
    ['in the fleet', fleetText(`name "shop"; ${INCLUDE} h1:cpu 8; v extends VM { host h1; }`)],
    ['at the top of the file', fleetText('name "shop"; v extends VM { host h1; }', `${INCLUDE} h1:cpu 8;`)],
  ])('%s gives entries that can be linked to and changed', (_, text) => {
    expect(readFiles({ 'fleet.sf': text, 'hosts.yaml': HOSTS }).document.data).toEqual({
      name: 'shop',
      hosts: { h1: { cpu: 8, memory: '4GiB', labels: { rack: 'a' } } },
      vms: { v: { host: 'h1' } },
    });
  });

  it('may be JSON, and its rules may name an Array', () => {
    const { document } = readFiles({
      'fleet.sf': fleetText('#include "rules.json" web extends Array { extent 2; generator extends VM; }'),
      'rules.json': '{ "rules": { "web": { "type": "spread", "vms": ["web"] } } }',
    });
    expect(document.data.rules).toEqual({ web: { type: 'spread', vms: ['web0', 'web1'] } });
  });

  it('is as strict as a model of its own, with errors at its lines', () => {
    const { document } = readFiles({
      'fleet.sf': fleetText(INCLUDE),
      'hosts.yaml': 'hosts:\n  h1:\n    cpu: many\n    memroy: 1\n',
    });
    const places = buildFleet(document).problems.map(({ span }) => placeOf(span));
    expect(places.sort()).toEqual(['hosts.yaml:3:10', 'hosts.yaml:4:5']);
  });

  it.each(['\nhost: {}', '\nhosts: [h1]', '\nhosts: { h1: 5 }', '\nhosts: a: b'])('is refused for %j', (text) => {
    const { document, problems } = readFiles({ 'fleet.sf': fleetText(INCLUDE), 'hosts.yaml': text });
    expect([document, placeOf(problems[0].span)]).toEqual([undefined, expect.stringMatching(/^hosts\.yaml:2:/)]);
  });

  it.each([`${INCLUDE} h1 extends Host;`, `h1 extends Host; ${INCLUDE}`])(
    'never loses an entry to a clash: %s',
    (body) => {
      const { problems } = readFiles({ 'fleet.sf': fleetText(body), 'hosts.yaml': HOSTS });
      expect(problems.map(({ message }) => message)).toEqual(['two hosts are named `h1`']);
    },
  );

  it('is part of an evaluated description', () => {
    const folder = folderWith({ 'a.sf': `${INCLUDE} sfConfig extends { twice (h1:cpu * 2); }`, 'hosts.yaml': HOSTS });
    expect(
      jsonOf(resolveDescription(readSource(join(folder, 'a.sf')), { ...OPTIONS, includeData: includeDocument })),
    ).toEqual({ twice: 8 });
  });
});

it('ignores `x-` and `$schema` keys of an included document', () => {
  const yaml = '$schema: a\nx-big: &big { cpu: 4 }\nhosts: { h1: *big }';
  const { document, problems } = readFiles({ 'fleet.sf': fleetText(INCLUDE), 'hosts.yaml': yaml });
  expect([document.data.hosts, problems]).toEqual([{ h1: { cpu: 4 } }, []]);
});

describe('an included entry with a count', () => {
  const COUNTED =
    'hosts:\n  n: { count: 2, cpu: 4, labels: { rack: a } }\nvms: { w: { count: 2, cpu: 1, memory: 1G } }';
  const readCounted = (body, top = '') => readFiles({ 'fleet.sf': fleetText(body, top), 'hosts.yaml': COUNTED });
  function fleetOf(body, top = '') {
    const { document, problems } = readCounted(body, top);
    expect(problems).toEqual([]);
    const built = buildFleet(document);
    expect(built.problems).toEqual([]);
    return { fleet: built.fleet, data: document.data };
  }

  it('has members to link to, and stays one declaration', () => {
    const body = `${INCLUDE} n:cpu 8; g extends { one n0; } r extends Pin { vms [w1]; hosts [n1, g]; } w:cpu n1:cpu;`;
    const { data, fleet } = fleetOf(body);
    expect([data.rules.r.vms, data.rules.r.hosts, data.vms.w.cpu]).toEqual([['w1'], ['n1', 'n0'], 8]);
    expect([...fleet.hosts.values()].map(({ declaredAs }) => declaredAs)).toEqual(['n', 'n']);
  });

  const PLACEMENTS = `${INCLUDE} n0:maintenance true; n0:labels:rack "b"; n:labels:disk "ssd"; n:count 3;`;
  const RULES = 'a extends Limit { hosts [n]; max 9; } b extends Limit { hosts ["n"]; max 9; }';
  it.each([
    ['in the fleet', `${PLACEMENTS} ${RULES}`, ''],
    ['at the top', RULES, PLACEMENTS],
    ['in a prototype', `site extends Site; ${RULES.replace('[n]', '[site:n]')}`, `Site extends { ${PLACEMENTS} }`],
  ])('%s has members to place into, and still stands for all', (_, body, top) => {
    const { data } = fleetOf(body, top);
    const shared = { cpu: 4, labels: { rack: 'a', disk: 'ssd' } };
    expect(data.hosts).toEqual({
      n0: { cpu: 4, labels: { rack: 'b', disk: 'ssd' }, maintenance: true },
      n1: shared,
      n2: shared,
    });
    for (const rule of [data.rules.a, data.rules.b]) expect(rule.hosts).toEqual(['n0', 'n1', 'n2']);
  });

  it.each([
    ['r extends Limit { hosts [n2]; }', '`n` has 2 members'],
    ['n:count 1; n1:cpu 2;', '`n1` is not part of the fleet'],
    ['n0:name "x";', 'cannot be set for one'],
    ['n0:cpu 2; w:host n;', '`n` stands for 2 hosts'],
    ['n0:cpu 2; x extends Host { name "n1"; }', 'two hosts are named `n1`'],
    ['m extends Host { count 2; } r extends Limit { hosts [m1]; }', 'write "m1" in quotes'],
    ['m extends Host { count 2; } m0:cpu 1;', 'make `m` an `Array`'],
  ])('explains %s', (body, text) => {
    const { problems } = readCounted(`${INCLUDE} ${body}`);
    expect(problems.map(({ message, hint }) => `${message} ${hint}`)).toEqual([expect.stringContaining(text)]);
  });

  it('is evaluated as it is written', () => {
    const folder = folderWith({ 'a.sf': `sfConfig extends { ${INCLUDE} c n1:cpu; }`, 'hosts.yaml': COUNTED });
    const result = jsonOf(
      resolveDescription(readSource(join(folder, 'a.sf')), { ...OPTIONS, includeData: includeDocument }),
    );
    expect(Object.keys(result)).toEqual(['n', 'w', 'c']);
  });
});
