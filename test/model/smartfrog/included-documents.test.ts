import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSource } from '../../../src/diagnostics/index.js';
import { buildFleet } from '../../../src/model/build-fleet.js';
import { evaluateDescription } from '../../../src/model/smartfrog/index.js';
import { folderWith, jsonOf, OPTIONS, placeOf } from '../../language/evaluate.js';
import { fleetText, readFiles } from './read.js';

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
    expect(jsonOf(evaluateDescription(readSource(join(folder, 'a.sf')), OPTIONS))).toEqual({ twice: 8 });
  });
});
