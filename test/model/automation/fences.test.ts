import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, problemsOf } from '../documents.js';
import { fleetText } from '../smartfrog/read.js';
import { load, refusalOf } from './load.js';

const SHORT = { env: {}, afterMs: 0, timeoutMs: 120_000 };

test('the members of a counted host share its fence, whose words stay as typed', () => {
  const { automation } = build('hosts: { n: { count: 2, fence: [off, 007, 1.10, true, 5] }, m: {} }\nvms: {}');
  const fence = { ...SHORT, command: ['off', '007', '1.10', 'true', '5'], directory: '/' };
  expect(Object.fromEntries(automation.fences)).toEqual({ n0: fence, n1: fence });
});

test('a fence runs in the folder of the file that holds its command', async () => {
  const { automation, directory, warnings } = await load({
    'fleet.sf': fleetText(
      `#include "racks/a.yaml"
       b extends Host { fence ["./off", 2]; }
       c extends Node { fence:after "1m"; }
       d extends Node { fence NULL; }`,
      '#include "lib/node.sf"',
    ),
    'racks/a.yaml':
      'hosts: { a: { fence: { command: [./a], env: { PORT: 623, KEY: { secret: { file: key } } }, timeout: 5 } } }',
    'lib/node.sf':
      'Node extends Host { fence extends { command ["./c"]; env extends { P extends Secret { env "P"; } } } }',
  });
  expect(warnings).toEqual([]);
  expect(Object.fromEntries(automation.fences)).toEqual({
    a: {
      command: ['./a'],
      env: { PORT: '623', KEY: { secret: { file: 'racks/key' } } },
      directory: join(directory, 'racks'),
      afterMs: 0,
      timeoutMs: 5000,
    },
    b: { ...SHORT, command: ['./off', '2'], directory },
    c: {
      ...SHORT,
      command: ['./c'],
      env: { P: { secret: { env: 'P' } } },
      directory: join(directory, 'lib'),
      afterMs: 60_000,
    },
  });
});

test.each([
  ['ipmitool -P hunter2 off', /host `h`: `fence` must be a list of a program/],
  ['true', /must be a list/],
  ['[]', /must begin with the program/],
  ['[off, [hunter2]]', /an item of `fence` must be text/],
  ['[off, { secret: { env: P } }]', /cannot be an argument.*`env`/],
  ['{}', /`command` is missing/],
  ['{ command: }', /`command` has no value/],
  ['{ comand: [off] }', /did you mean `command`/],
  ['{ command: [off], timeout: 0 }', /above 0/],
  ['{ command: [off], after: later }', /`after` must be a duration/],
  ['{ command: [off], env: P=hunter2 }', /must map names to values/],
  ['{ command: [off], env: { secret: { env: P } } }', /must map names to values/],
  ['{ command: [off], env: { P=hunter2 } }', /must not be empty or hold `=`/],
  ['{ command: [off], env: { SF_HOST: x } }', /set by sf/],
  ['{ command: [off], env: { P: { secret: hunter2 } } }', /exactly one of `env` and `file`/],
  ['{ command: [off], env: { P: { lazy: { host: db } } } }', /`P` must be a secret, or text/],
])('the fence %s is refused, and no message repeats it', (fence, problem) => {
  const yaml = `hosts: { h: { fence: ${fence} } }\nvms: {}`;
  expect(problemsOf(yaml)).toEqual([expect.stringMatching(problem)]);
  expect(build(yaml).problems[0].message).not.toContain('hunter2');
});

test('a unit outside quotes is not taken for seconds', async () => {
  expect(await refusalOf('h extends Host { fence extends { command ["off"]; after 10min; } }')).toEqual([
    expect.stringMatching(/\[min\] error.*not as a unit/),
  ]);
});
