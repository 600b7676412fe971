import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { brief } from '../support/planning.js';
import { project, ROOT } from '../support/project.js';

const fleet = (goal) => `#include "/sf/fleet.sf"
sfConfig extends Fleet {
  nodes extends Array { prefix "h"; extent 4; generator extends Host { cpu 2; memory "4GiB"; labels:floor sfIndex; } }
  db extends VM { cpu 2; memory "1GiB"; host "h0"; }
  web extends VM { cpu 2; memory "1GiB"; }
  near extends PlacementConstraint {
    vms [web, db];
    [sfConstraint] -- "source('floors.pl'), ${goal}";
  }
}`;
const FLOORS = `gap(A, B, Gap) :- labels([A, B], floor, [F, G]), writeln(F), Gap =:= abs(F - G).
loop(X) :- loop(X).`;
const built = (module) => pathToFileURL(join(ROOT, 'dist/src', module)).href;

test('a rule is planned, applied, kept, shown as broken, mended, and named in a conflict', async () => {
  const { json, ok, sf, write } = project({ 'fleet.sf': fleet('gap(web, db, 3)'), 'floors.pl': FLOORS });
  expect(await sf('apply', '-y')).toMatchObject({ exitCode: 0, stderr: '' });
  expect((await json('status')).vms.web.host).toBe('h3');
  expect(await json('plan')).toMatchObject({ status: 'optimal', steps: [] });
  expect(await ok('status')).not.toContain('near');

  write('fleet.sf', fleet('gap(web, db, 1)'));
  expect(await ok('status')).toContain('near');
  expect(brief(await json('apply', '-y'))).toEqual(['migrate web h3>h1']);
  expect((await json('plan')).steps).toEqual([]);

  const refused = await sf('plan', '--drain', 'h1');
  expect(refused.exitCode).toBe(1);
  expect(refused.stderr).toContain('fleet.sf:6:3: note: rule `near`');
  expect(refused.stderr).toContain('fleet.sf:8:45: note: `near` asks for this');
  expect(JSON.parse((await sf('plan', '--drain', 'h1', '--json')).stdout).conflict.rules).toEqual(['near']);
});

test('a goal that never ends is an error at its line', async () => {
  const { sf } = project({ 'fleet.sf': fleet('loop(web)'), 'floors.pl': FLOORS });
  const { exitCode, stderr } = await sf('plan', '--max-steps', '10000');
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/^floors.pl:2:12: error: rule `near`: .* 10,000 steps\n[^]*fleet.sf:8:23: note/);
});

test("the solver's thread runs the goals without their files, and hands back their errors", async () => {
  const { path, write } = project({
    'good.sf': fleet('gap(web, db, 2)'),
    'bad.sf': fleet('gap(web, db, x)'),
    'floors.pl': FLOORS,
  });
  write(
    'aside.mjs',
    `import { rmSync } from 'node:fs';
     import { openModel } from '${built('workspace/open.js')}';
     import { solveAside } from '${built('workspace/solver.js')}';
     const open = (name) => openModel(name, { includeRoots: [], properties: new Map(), environment: {} });
     const solve = ({ fleet }) => solveAside({ fleet, snapshot: { vms: new Map(), hosts: new Map() }, seconds: 60 }, () => {});
     const [good, bad] = [await open('good.sf'), await open('bad.sf')];
     rmSync('floors.pl');
     console.log((await solve(good)).placement.get('web'));
     await solve(bad).catch(({ name, problems }) => console.log(name, problems[0].message));`,
  );
  const { stdout } = await execa(process.execPath, ['aside.mjs'], { cwd: path() });
  expect(stdout).toMatch(/^h2\nFailure rule `near`: expected a number/);
});

test('a YAML fleet loads the logic engine only for such a rule', async () => {
  const model = { hosts: { h: { cpu: 1, memory: '1GiB' } }, vms: { a: { cpu: 1, memory: '1GiB' } } };
  const { path, write } = project({
    'hooks.mjs': `export function load(url, context, next) {
      if (url.includes('/src/logic/')) throw new Error('the engine was loaded');
      return next(url, context);
    }`,
    // The CLI is one bundle, whose lazy imports are those of these modules.
    'plan.mjs': `import { openModel } from '${built('workspace/open.js')}';
      import { proposePlan } from '${built('workspace/planning.js')}';
      await proposePlan(await openModel(undefined, {}), { vms: new Map(), hosts: new Map() }, { timeLimitSeconds: 60 });`,
    'register.mjs': "(await import('node:module')).register('./hooks.mjs', import.meta.url);",
  });
  const plan = (rules) => {
    write('fleet.yaml', { ...model, rules });
    return execa(process.execPath, ['--import', './register.mjs', 'plan.mjs'], { cwd: path(), reject: false });
  };
  expect((await plan({})).exitCode).toBe(0);
  expect((await plan({ r: { type: 'constraint', vms: ['a'], goals: 'a eq h' } })).stderr).toContain(
    'the engine was loaded',
  );
});
