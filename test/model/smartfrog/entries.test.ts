import { describe, expect, it } from 'vitest';
import { buildFleet } from '../../../src/model/build-fleet.js';
import { readDataDocument } from '../../../src/model/data/index.js';
import { readSmartFrogDocument } from '../../../src/model/smartfrog/index.js';
import { lines, OPTIONS, placeOf } from '../../language/evaluate.js';
import { dataOf, fleetText, messagesOf, read, readFiles } from './read.js';

describe('a fleet in SmartFrog', () => {
  it('is the same fleet as in YAML', () => {
    const smartFrog = read(`
      name "shop"; strategy "pack";
      lab extends Provider { type "local"; }
      h extends Host { count 2; cpu 8; memory "8GiB"; provider lab; labels:rack "a"; reserve:cpu 0.1; overcommit:cpu 2; }
      web extends VM { count 2; cpu 1; memory (2 * 512L); dependsOn [db]; settings:command ["run", "web"]; }
      db extends VM { cpu 2; memory "2GiB"; host "h0"; protect true; movable false; note "extra"; }
      apart extends Spread { vms [web]; priority "high"; }
      onA extends Pin { vms ["db"]; where:rack "a"; }
      cap extends Limit { hosts [h]; max 3; }`);
    const text = `
      name: shop
      strategy: pack
      providers: { lab: { type: local } }
      hosts:
        h: { count: 2, cpu: 8, memory: 8GiB, provider: lab, labels: { rack: a }, reserve: { cpu: 0.1 }, overcommit: { cpu: 2 } }
      vms:
        web: { count: 2, cpu: 1, memory: 1024, dependsOn: [db], settings: { command: [run, web] } }
        db: { cpu: 2, memory: 2GiB, host: h0, protect: true, movable: false }
      rules:
        apart: { type: spread, vms: [web], priority: high }
        onA: { type: pin, vms: [db], where: { rack: a } }
        cap: { type: limit, hosts: [h], max: 3 }`;
    const yaml = readDataDocument({ path: '/model/fleet.yaml', text });
    expect(smartFrog.problems).toEqual([]);
    expect(smartFrog.document.data).toEqual(yaml.document.data);
    expect(buildFleet(smartFrog.document).fleet.vms.size).toBe(3);
  });

  it('must be a Fleet', () => {
    const { document, problems } = readSmartFrogDocument({ path: '/a.sf', text: 'sfConfig extends {}' }, OPTIONS);
    expect([document, problems[0].message]).toEqual([undefined, '`sfConfig` is not a `Fleet`']);
  });
});

describe('members', () => {
  const names = (body, templates = '') => Object.keys(dataOf(body, templates).vms);

  it('stand at any depth, named by their attribute or their own name', () => {
    const body = 'name "shop"; eu extends { a extends VM; h extends Host { b extends VM { name "bee"; } } }';
    expect(names(body)).toEqual(['a', 'bee']);
  });

  it('are not doubled by a link', () => {
    expect(names('alias db; db extends VM; all [db];')).toEqual(['db']);
  });

  it('are not generators, templates, or what an entry merely mentions', () => {
    const body = `
      w extends Array { extent 2; generator extends VM { like Outside; } }
      G extends VM, ArrayGenerator; [sfTemp] T extends VM; D extends DATA VM;`;
    expect(names(body, 'Outside extends VM;')).toEqual(['w0', 'w1']);
  });

  it('may come from an IF', () => {
    expect(names('a IF true THEN (extends VM) ELSE NULL FI; b IF false THEN (extends VM) ELSE NULL FI;')).toEqual([
      'a',
    ]);
  });

  it('may have names that JavaScript objects have', () => {
    expect(names('__proto__ extends VM; constructor extends VM;')).toEqual(['__proto__', 'constructor']);
  });

  it('may depend on one another in a chain of 10,000', () => {
    const chain = lines(10_000, (n) => `v${n} extends VM { dependsOn [v${n + 1}]; }`);
    expect(dataOf(`${chain} v10000 extends VM;`).vms.v0).toEqual({ dependsOn: ['v1'] });
  });

  it('of one kind cannot share a name', () => {
    const { problems } = read('a extends { x extends VM; }\nb extends { x extends VM; } x extends Host;');
    expect(problems.map(({ span, notes }) => [span, notes[0].span].map(placeOf))).toEqual([
      ['fleet.sf:3:13', 'fleet.sf:2:13'],
    ]);
  });

  it('need a name, unless they are rules', () => {
    expect(messagesOf('-- extends VM;')).toEqual(['this VM has no name']);
    expect(Object.keys(dataOf('-- extends Spread; -- extends Isolate;').rules)).toEqual(['spread-1', 'isolate-2']);
  });
});

describe('values', () => {
  it('are unset by NULL, but not by a forgotten value', () => {
    expect(dataOf('v extends VM { host NULL; protect; }').vms.v).toEqual({ protect: null });
  });

  it('switch a rule with `when`', () => {
    expect(dataOf('on extends Isolate { when (1 < 2); } off extends Isolate { when false; }').rules).toEqual({
      on: { type: 'isolate' },
    });
  });

  it('keep secrets as references, with a path from the file that holds them', () => {
    const { document } = readFiles({
      'fleet.sf': fleetText(
        'v extends VM { settings:key Key; settings:token extends Secret { env "TOKEN"; } }',
        '#include "keys/key.sf"',
      ),
      'keys/key.sf': 'Key extends Secret { file "db.pem"; }',
    });
    expect(document.data.vms.v.settings).toEqual({
      key: { secret: { file: 'keys/db.pem' } },
      token: { secret: { env: 'TOKEN' } },
    });
  });

  it.each([
    'db extends VM; v extends VM { settings:at DATA db:host; }',
    'w extends Array { extent LAZY n; generator extends VM; }',
  ])('are refused as not supported in %s', (body) => {
    const found = read(body).problems.map(({ message, span }) => `${placeOf(span)} ${message}`);
    expect(found).toEqual([expect.stringMatching(/^fleet\.sf:2:.*not supported/)]);
  });
});
