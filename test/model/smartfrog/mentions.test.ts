import { describe, expect, it } from 'vitest';
import { dataOf, messagesOf, read } from './read.js';

const MEMBERS = `
  h extends Host;
  db extends VM { name "store"; }
  tier extends { web extends Array { extent 2; generator extends VM; } cache extends VM; }
  none extends Array { extent 0; generator extends VM; }
  chosen extends { one db; other LAZY tier:cache; }
  lazyList [LAZY db];`;

describe('a list of members', () => {
  it.each([
    ['[db, "cache"]', ['store', 'cache']],
    ['[LAZY db, tier:cache]', ['store', 'cache']],
    ['[tier:web]', ['web0', 'web1']],
    ['["web"]', ['web0', 'web1']],
    ['[LAZY tier]', ['web0', 'web1', 'cache']],
    ['tier:web', ['web0', 'web1']],
    ['[chosen]', ['store', 'cache']],
    ['[none, "none"]', []],
    ['(lazyList <> [["cache"]])', ['store', 'cache']],
    ['["unknown"]', ['unknown']],
  ])('%s stands for %j', (list, names) => {
    expect(dataOf(`${MEMBERS} r extends Spread { vms ${list}; }`).rules.r.vms).toEqual(names);
  });

  it('makes a group of each item of `groups`', () => {
    const { r } = dataOf(`${MEMBERS} r extends Separate { groups [tier:web, [db, "cache"]]; }`).rules;
    expect(r.groups).toEqual([
      ['web0', 'web1'],
      ['store', 'cache'],
    ]);
  });

  it('may name the group that the rule is in, with a LAZY link', () => {
    expect(dataOf('g extends { a extends VM; r extends Spread { vms [LAZY g]; } }').rules.r.vms).toEqual(['a']);
  });

  it.each([
    ['[h]', '`h` is a host, not a VM'],
    ['[Web]', '`Web` is not part of the fleet'],
    ['[LAZY bd]', 'cannot find `bd`'],
    ['[3]', 'expected a VM or a group, but this is an Integer'],
    ['[LAZY vms]', '`vms` depends on itself'],
  ])('%s is refused', (list, message) => {
    expect(messagesOf(`${MEMBERS} r extends Spread { vms ${list}; }`, 'Web extends VM;')).toEqual([message]);
  });

  it('suggests a group', () => {
    expect(read(`${MEMBERS} r extends Spread { vms ["teir"]; }`).problems[0].hint).toBe('did you mean `tier`?');
  });

  it('refuses a name that two groups have', () => {
    const body = 'a extends { g extends { x extends VM; } } b extends { g extends { y extends VM; } }';
    expect(messagesOf(`${body} r extends Spread { vms ["g"]; }`)).toEqual([
      '`g` could be any of `sfConfig:a:g` and `sfConfig:b:g`',
    ]);
  });
});

it.each(['h', 'LAZY h', '"big"'])('a host may be given as %s', (host) => {
  expect(dataOf(`h extends Host { name "big"; } v extends VM { host ${host}; }`).vms.v).toEqual({ host: 'big' });
});
