import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { brief } from '../support/planning.js';
import { project, ROOT } from '../support/project.js';

const vm = (more = {}) => ({ cpu: 1, memory: '1GiB', ...more });
const hosts = { h: { count: 3, cpu: 4, memory: '4GiB' } };
const MODEL = { name: 'shop', hosts, vms: { db: vm(), web: vm() } };
const refused = (pattern) => ({ exitCode: 1, stderr: expect.stringMatching(pattern) });

test('a plan is applied as it was saved, without its model or a question, and only once', async () => {
  const { json, sf, write, path } = project({ 'fleet.yaml': MODEL });
  const planned = await json('plan', '--drain', 'h0', '--out', 'next.yaml');
  expect(planned.saved).toEqual({ id: JSON.parse(readFileSync(path('next.yaml'), 'utf8')).id, file: 'next.yaml' });
  expect(existsSync(path('.sf'))).toBe(false);
  rmSync(path('fleet.yaml'));
  expect(await json('apply', 'next.yaml')).toMatchObject({ steps: planned.steps, result: { complete: true } });

  expect(await sf('apply', 'next.yaml')).toMatchObject(refused('this plan was already applied'));
  rmSync(path('.sf'), { recursive: true });
  expect(await sf('apply', 'next.yaml')).toMatchObject(refused('this plan was already applied'));
  write('fleet.yaml', MODEL);
  expect(await json('status')).toMatchObject({ vms: { db: { host: 'h1' }, web: { host: 'h2' } } });
});

test('pitfall 18: a plan is refused before its first step if the hosts have changed, and says how', async () => {
  const { ok, json, sf, write, path } = project({ 'fleet.yaml': MODEL });
  await ok('apply', '-y');
  write('fleet.yaml', { ...MODEL, vms: { ...MODEL.vms, db: vm({ cpu: 2 }), extra: vm() } });
  await ok('plan', '--out', 'next.plan');
  mkdirSync(path('.sf-hosts/h2'), { recursive: true });
  renameSync(path('.sf-hosts/h0/db'), path('.sf-hosts/h2/db'));
  const { exitCode, stdout, stderr } = await sf('apply', 'next.plan');
  expect({ exitCode, stdout }).toEqual({ exitCode: 1, stdout: '' });
  expect(readFileSync(join(ROOT, 'docs/saved-plans.md'), 'utf8')).toContain(`\`\`\`text\n${stderr}\n\`\`\``);
  expect(Object.keys((await json('status')).vms)).toEqual(['db', 'web']);

  renameSync(path('.sf-hosts/h2/db'), path('.sf-hosts/h0/db'));
  expect((await json('apply', 'next.plan')).result.complete).toBe(true);
});

test('a host that no step uses may be down', async () => {
  const { ok, sf, write } = project({ 'fleet.yaml': MODEL });
  await ok('apply', '-y');
  write('fleet.yaml', { ...MODEL, vms: { ...MODEL.vms, db: vm({ cpu: 2 }) } });
  await ok('plan', '--out', 'next.plan');
  write('.sf-hosts/h1/web/vm.json', 'damaged');
  expect(await sf('apply', 'next.plan')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('1 resized'),
    stderr: expect.stringContaining('`h1` is unreachable'),
  });
});

test('a plan that ran in part must be made again', async () => {
  const vms = { bad: vm({ settings: { command: ['no-such-program'] } }), good: vm() };
  const { ok, sf } = project({ 'fleet.yaml': { hosts, vms } });
  await ok('plan', '--out', 'next.plan');
  expect((await sf('apply', 'next.plan')).exitCode).toBe(1);
  expect(await sf('apply', 'next.plan')).toMatchObject(
    refused(/part of it was already applied[^]*`good` has appeared[^]*make a new plan/),
  );
});

test('a plan from a snapshot is applied only if the snapshot is true', async () => {
  const { ok, sf, write } = project({ 'fleet.yaml': MODEL, 'seen.json': '{ "vms": { "db": { "host": "h2" } } }' });
  await ok('plan', '--from', 'seen.json', '--drain', 'h2', '--out', 'next.plan');
  expect(await sf('apply', 'next.plan')).toMatchObject(refused('`db` is gone from `h2`'));
  await ok('apply', '-y');
  write('seen.json', '{ "vms": { "db": { "host": "h0" }, "web": { "host": "h1" } } }');
  await ok('plan', '--from', 'seen.json', '--drain', 'h0', '--out', 'next.plan');
  expect(await ok('apply', 'next.plan')).toContain('1 migrated');
});

test('secrets are read at apply time; neither they nor the rest of the model file are in the plan', async () => {
  const script = 'fs.writeFileSync("told", process.env.A + process.env.B); setInterval(() => {}, 1000)';
  const { run, write, path } = project({
    'shop/key': 'hunter1',
    'shop/floors.pl': 'apart(A, B) :- A \\== B.',
    'shop/fleet.sf': `#include "/sf/fleet.sf"
      // The root password is hunter0.
      sfConfig extends Fleet {
        h0 extends Host { cpu 4; memory "4GiB"; }
        h1 extends h0;
        db extends VM { cpu 1; memory "1GiB"; }
        app extends db {
          settings extends {
            command [${JSON.stringify(process.execPath)}, "-e", ${JSON.stringify(script)}];
            env extends { A extends Secret { file "key"; } B extends Secret { env "TOKEN"; } }
          }
        }
        rule extends PlacementConstraint { vms [app, db]; [sfConstraint] -- "source('floors.pl'), apart(app, db)"; }
      }`,
  });
  expect(await run(['plan', 'shop', '--out', 'next.plan'], { env: { TOKEN: 'hunter2' } })).toMatchObject({
    stderr: '',
  });
  expect(readFileSync(path('next.plan'), 'utf8')).not.toContain('hunter');
  write('shop/key', 'new ');
  write('shop/floors.pl', 'apart(_, _) :- fail.');
  const applied = await run(['apply', 'next.plan'], { env: { TOKEN: 'values' } });
  write('shop/floors.pl', 'apart(_, _).');
  expect(applied).toMatchObject({ exitCode: 0, stderr: '' });
  await expect.poll(() => readFileSync(path('shop/told'), 'utf8'), { timeout: 30_000 }).toBe('new values');
});

test('a plan of version 1 is applied', async () => {
  const { json, path } = project();
  cpSync(join(ROOT, 'test/plan/fixtures/version-1.plan'), path('old.plan'));
  const applied = await json('apply', 'old.plan');
  expect(brief(applied)).toEqual(['create db h0', 'create web0 h2', 'create web1 h1']);
  expect(applied.result.complete).toBe(true);
});

describe('--out', () => {
  test('replaces a plan or an empty file, and leaves no plan if there is none', async () => {
    const { json, sf, write, path } = project({ 'fleet.yaml': MODEL, 'real.plan': '' });
    symlinkSync('real.plan', path('next.plan'));
    const save = async () => (await json('plan', '--out', 'next.plan')).saved.id;
    const [first, second] = [await save(), await save()];
    expect(second).not.toBe(first);
    expect(readFileSync(path('real.plan'), 'utf8')).toContain(second);
    for (const broken of [{ hosts, vms: { db: vm({ cpu: 99 }) } }, 'vms: [']) {
      write('fleet.yaml', MODEL);
      await save();
      write('fleet.yaml', broken);
      expect((await sf('plan', '--out', 'next.plan')).exitCode).toBe(1);
      expect([existsSync(path('next.plan')), existsSync(path('real.plan'))]).toEqual([false, false]);
    }
  });

  test.each([
    ['notes.txt', 'it exists, and is not a saved plan'],
    ['fleet.yaml', 'the name of a model'],
    ['fleet.sf', 'the name of a model'],
    ['.', 'it is a folder'],
    ['plans/', 'the name of a folder'],
    ['plans/next.plan', 'its folder does not exist'],
  ])('refuses %s', async (file, why) => {
    const { sf, path } = project({ 'fleet.yaml': MODEL, 'notes.txt': 'mine' });
    expect(await sf('plan', '--out', file)).toMatchObject({ ...refused(why), stdout: '' });
    expect(readFileSync(path('notes.txt'), 'utf8')).toBe('mine');
  });
});

async function savedProject() {
  const made = project({ 'fleet.yaml': { hosts, vms: { café: vm() } } });
  const printed = await made.ok('plan', '--out', 'next.plan', '--json');
  return { ...made, printed, text: readFileSync(made.path('next.plan'), 'utf8') };
}

test('a file that is not an intact plan is refused with the reason', async () => {
  const { sf, write, path, text, printed } = await savedProject();
  for (const [content, why] of [
    [text.slice(0, 500), 'is cut short or damaged'],
    [text.replace('"host":"h0"', '"host":"h1"'), 'was edited or damaged'],
    [text.replace(/,"digest":"[^"]*"}\n/, '}'), 'was edited or damaged'],
    [text.replace('"version":1', '"version":2'), 'has version 2, and this sf reads up to version 1'],
    [text.slice(5), 'is neither a saved plan nor a model'],
    ['', 'is empty'],
    [printed, 'is what `sf plan --json` prints'],
  ]) {
    write('bad.plan', content);
    expect(await sf('apply', 'bad.plan')).toMatchObject(refused(`bad.plan ${why}`));
  }
  truncateSync(path('next.plan'), 257 * 2 ** 20);
  expect(await sf('apply', 'next.plan')).toMatchObject(refused('larger than the limit of 256 MiB'));
  expect(existsSync(path('.sf-hosts'))).toBe(false);
});

test('a plan is no model or snapshot, and takes no flag that would change it', async () => {
  const { sf, write, path, printed } = await savedProject();
  write('printed.json', printed);
  expect(await sf('apply', 'printed.json', '-y')).toMatchObject(refused('is what `sf plan --json` prints'));
  for (const command of [['status'], ['destroy', '-y'], ['plan', '--out', 'next.plan']])
    expect(await sf(...command, 'next.plan')).toMatchObject(refused('is a saved plan, not a model'));
  expect(await sf('plan', '--from', 'next.plan')).toMatchObject(refused('is a saved plan, not a snapshot'));
  expect(await sf('apply', 'next.plan', '--drain', 'h0', '--time-limit', '0', '-D', 'a=b', '-I', '.')).toMatchObject(
    refused(/`--drain` cannot change a saved plan[^]*`--time-limit`[^]*`-D`[^]*`-I`/),
  );
  expect(existsSync(path('.sf-hosts'))).toBe(false);
});

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-16LE', (text) => Buffer.from(text, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(text, 'utf16le').swap16()],
])('a plan may be indented anew and saved as %s, with a byte-order mark and CRLF', async (_, encode) => {
  const { json, path, text } = await savedProject();
  const indented = JSON.stringify(JSON.parse(text), null, 4).replaceAll('\n', '\r\n');
  writeFileSync(path('next.json'), encode(`\uFEFF${indented}\r\n`));
  expect(brief(await json('apply', 'next.json'))).toEqual(['create café h0']);
});

describe("the model's folder", () => {
  async function checkout(...flags) {
    const made = project({ 'one/shop/fleet.yaml': MODEL, 'one/plans/.keep': '' });
    await made.ok('plan', 'one/shop', '--out', 'one/plans/next.plan', ...flags);
    const hasRun = (folder) => existsSync(made.path(folder, '.sf-hosts/h0/db'));
    const copy = (from, to) => cpSync(made.path(from), made.path(to), { recursive: true });
    return { ...made, hasRun, copy };
  }

  test('is that of a copy of the checkout, as is state within it', async () => {
    const { ok, copy, hasRun, path } = await checkout('--state', 'one/shop/kept');
    copy('one', 'two');
    await ok('apply', 'two/plans/next.plan');
    expect([hasRun('one/shop'), hasRun('two/shop'), existsSync(path('two/shop/kept'))]).toEqual([false, true, true]);
  });

  test('stays when only the plan has moved', async () => {
    const { ok, copy, hasRun, write } = await checkout();
    write('two/shop/unrelated.txt', '');
    copy('one/plans', 'two/plans');
    await ok('apply', 'two/plans/next.plan');
    expect([hasRun('one/shop'), hasRun('two/shop')]).toEqual([true, false]);
  });

  test("is not taken to be another project's", async () => {
    const { sf, run, copy, hasRun, write, path } = await checkout();
    write('two/shop/fleet.yaml', { ...MODEL, name: 'staging' });
    copy('one/plans', 'two/plans');
    expect(await sf('apply', 'two/plans/next.plan')).toMatchObject(refused(/was made for .*one.*now lies with .*two/));
    await run(['apply', path('two/plans/next.plan')], { cwd: path('one/shop') });
    expect([hasRun('one/shop'), hasRun('two/shop')]).toEqual([true, false]);
  });

  test('is the current one when the plan and the checkout have moved apart', async () => {
    const { sf, run, hasRun, path } = await checkout();
    renameSync(path('one/shop'), path('elsewhere'));
    expect(await sf('apply', 'one/plans/next.plan')).toMatchObject(refused('model folder is neither at'));
    await run(['apply', '../one/plans/next.plan'], { cwd: path('elsewhere') });
    expect(hasRun('elsewhere')).toBe(true);
  });

  test('does not bring the default state in place of another', async () => {
    const { sf, ok, path } = await checkout('--state', 'team');
    renameSync(path('one'), path('two'));
    expect(await sf('apply', 'two/plans/next.plan')).toMatchObject(refused(/made with state in .*team[^]*--state/));
    renameSync(path('two'), path('one'));
    await ok('apply', 'one/plans/next.plan');
    expect([existsSync(path('team')), existsSync(path('one/shop/.sf'))]).toEqual([true, false]);
  });
});

test('a plan keeps no part of the URL of a database, so apply must be given its state', async () => {
  const { ok, sf, run, path } = project({ 'fleet.yaml': MODEL, 'none.json': '{ "vms": {} }' });
  // With `--from`, no state is opened.
  await ok('plan', '--from', 'none.json', '--out', 'next.plan', '--state', 'postgres://ops:hunter2@db.invalid/fleets');
  expect(readFileSync(path('next.plan'), 'utf8')).not.toMatch(/hunter2|db\.invalid/);
  expect(await sf('apply', 'next.plan')).toMatchObject(refused(/state in a database[^]*`--state` or `SF_STATE`/));
  expect((await run(['apply', 'next.plan'], { env: { SF_STATE: 'team' } })).exitCode).toBe(0);
  expect([existsSync(path('team')), existsSync(path('.sf'))]).toEqual([true, false]);
});
