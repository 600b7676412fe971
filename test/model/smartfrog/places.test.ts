import { describe, expect, it } from 'vitest';
import { buildFleet } from '../../../src/model/build-fleet.js';
import { placeOf, textAt } from '../../language/evaluate.js';
import { messagesOf, read } from './read.js';

describe('locate', () => {
  const { locate } = read(
    'db extends Big { cpu cores; settings:port 80; } r extends Spread { vms ["x", db]; }',
    'Big extends VM { memory "1TB"; } cores 64;',
  ).document;

  it.each([
    [['vms', 'db'], 'value', 'fleet.sf:2:1', 'db'],
    [['vms', 'db', 'host'], 'value', 'fleet.sf:2:1', 'db'],
    [['vms', 'db', 'memory'], 'value', 'fleet.sf:3:25', '"1TB"'],
    [['vms', 'db', 'memory'], 'key', 'fleet.sf:3:18', 'memory'],
    [['vms', 'db', 'cpu'], 'value', 'fleet.sf:3:40', '64'],
    [['vms', 'db', 'settings'], 'key', 'fleet.sf:2:38', 'port'],
    [['vms', 'db', 'settings', 'port'], 'value', 'fleet.sf:2:43', '80'],
    [['rules', 'r', 'vms', 0], 'value', 'fleet.sf:2:73', '"x"'],
    [['rules', 'r', 'vms', 1], 'value', 'fleet.sf:2:78', 'db'],
  ])('finds %j (%s)', (path, part, place, text) => {
    expect([placeOf(locate(path, part)), textAt(locate(path, part))]).toEqual([place, text]);
  });
});

describe('slips', () => {
  it('get one warning for each place, however often it is inherited', () => {
    const { document, problems } = read(
      'a extends Web; b extends Web { protcet true; }',
      'Base extends VM { memory 1; } Web extends Base { memroy 2; owner "me"; }',
    );
    expect(problems.map(({ severity, span }) => `${severity} ${textAt(span)}`)).toEqual([
      'warning memroy',
      'warning protcet',
    ]);
    expect(problems[0].hint).toContain('did you mean `memory`?');
    expect(document.data.vms.b).toEqual({ memory: 1 });
  });

  it('include a key of the fleet, and of another type of rule', () => {
    expect(messagesOf('stratgy "pack"; r extends Spread { within "rack"; }')).toEqual([
      '`stratgy` means nothing to a `Fleet`',
      '`within` means nothing to a `Spread`',
    ]);
  });

  it('are not members, groups or attributes tagged sfTemp', () => {
    expect(messagesOf('game extends VM { [sfTemp] cpus 2; } names extends { a extends VM; }')).toEqual([]);
  });

  it('include a unit outside quotes, which is an error', () => {
    expect(read('v extends VM { memory 4GiB; }').problems).toMatchObject([
      { severity: 'error', hint: expect.stringContaining('"4GiB"') },
    ]);
  });
});

describe('one run', () => {
  const HOST = 'h extends Host { cpu 8; memory "8GiB"; }';

  it('finds bad links, slips and bad values together, and nothing that follows from them', () => {
    const { document, problems } = read(`${HOST}
      a extends VM { cpu TBD; memory "1GiB"; host hh; protec true; }
      b extends VM { cpu 1; memory "lots"; }
      r extends Spread { vms [a, bb]; }`);
    const all = [...problems, ...buildFleet(document).problems];
    expect(all.map(({ span }) => textAt(span))).toEqual(['a', 'hh', 'bb', 'protec', '"lots"']);
  });

  it.each([
    'w extends Array { extent gone; generator extends VM; }',
    'w extends Wbe;',
    'w extends VM { name gone; }',
    'w extends VM { count gone; }',
  ])('gives no document when an error may hide members: %s', (body) => {
    const { document, problems } = read(`${HOST} ${body} r extends Spread { vms ["w0"]; }`);
    expect([document, problems.length]).toEqual([undefined, 1]);
  });
});
