import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, ROOT } from '../support/project.js';

const example = (name) => project({ 'fleet.sf': readFileSync(join(ROOT, 'examples', name, 'fleet.sf'), 'utf8') });
const model = (body) =>
  project({ 'm.sf': `#include "/org/smartfrog/functions.sf"\nsfConfig extends Constraint { ${body} }` });

test('a fleet that is sized by constraints applies, and grows with its load', async () => {
  const { ok, json, sf } = example('sized');
  await ok('apply', '-y');
  const { vms } = await json('status');
  expect(Object.entries(vms).map(([name, { cpu }]) => `${name}:${cpu}`)).toEqual([
    'db:4',
    'web0:4',
    'web1:4',
    'web2:4',
    'web3:4',
  ]);
  expect((await json('plan')).steps).toEqual([]);
  const { steps } = await json('plan', '-D', 'load=2400');
  expect(steps.map(({ action, vm }) => `${action} ${vm}`).sort()).toEqual(['create web4', 'resize db']);
  expect(await sf('plan', '-D', 'load=9000')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/^fleet\.sf:\d+:\d+: error: .* has no solution/),
  });
});

test('a fleet that is placed by allocate applies', async () => {
  const { ok, json } = example('allocated');
  await ok('apply', '-y');
  const { placement, steps } = await json('plan');
  expect(placement).toEqual({ web0: 'h2', web1: 'h0', web2: 'h1', cache: 'h0', queue: 'h1', db: 'h0' });
  expect(steps).toEqual([]);
});

test('a VM that a constraint picks keeps its name, whichever is picked', async () => {
  const { json } = project({
    'fleet.sf': `#include "/sf/fleet.sf"
      Pick extends Constraint {
        small extends VM { cpu 1; memory 1024; } large extends VM { cpu 4; memory 1024; }
        [sfReturn] chosen VAR "[small, large]";
        [sfConstraint] -- "busy -> chosen = large ; chosen = small";
      }
      sfConfig extends Fleet { h extends Host { cpu 8; memory 8192; } web extends Pick { busy false; } db extends Pick { busy true; } }`,
  });
  expect((await json('plan')).placement).toEqual({ db: 'h', web: 'h' });
});

test('eval --all lists each solution once, and what goals write stays off stdout', async () => {
  const { sf, ok } = model('x VAR; [sfConstraint] -- "member(x, [2, 1, 2]), writeln(x)";');
  const { stdout, stderr } = await sf('eval', 'm.sf', '--all', '--json');
  expect([JSON.parse(stdout), stderr]).toEqual([[{ x: 2 }, { x: 1 }], '2\n1\n2']);
  expect((await ok('eval', 'm.sf', '--all')).match(/^\/\/.*/gm)).toEqual(['// Solution 1 of 2', '// Solution 2 of 2']);
});

test.each([
  ['x VAR "[1..2]"; [sfConstraint] -- "x gt 2";', 'has no solution'],
  ['x VAR; y (1 / x); [sfConstraint] -- "member(x, [1, 0])";', 'divides by zero'],
  ['x VAR; [sfConstraint] -- "between(1, inf, x)";', 'the limit of 100,000 solutions'],
])('eval --all prints nothing for %s', async (body, cause) => {
  expect(await model(body).sf('eval', 'm.sf', '--all', '--json')).toMatchObject({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});

test('a runaway goal stops at the budget, and the error says where', async () => {
  const { sf, write } = model(`[sfConstraint] -- "source('loop.pl'), spin(0)";`);
  write('loop.pl', 'spin(N) :-\n  spin(N).');
  const { exitCode, stderr } = await sf('eval', 'm.sf', '--max-steps', '5000');
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(
    /^loop\.pl:2:3: error: .*budget of 5,000 steps[^]*m\.sf:2:\d+: note: this happened in `sfConfig`/,
  );
});
