import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

/** A VM's address follows its host only if its settings say so. One that has a `password` repeats it. */
const PLATFORM = `
import fs from 'node:fs';
const { op, host, to, vm } = JSON.parse(fs.readFileSync(0, 'utf8'));
fs.mkdirSync('vms', { recursive: true });
const vms = {};
if (op === 'observe') {
  for (const name of fs.readdirSync('vms')) {
    const { on, cpu, memory, mark, settings } = JSON.parse(fs.readFileSync('vms/' + name, 'utf8'));
    const address = settings.roams ? name + '.' + on : name + '.lan';
    const url = settings.password && 'db://u:' + encodeURIComponent(settings.password) + '@' + address;
    if (on === host.name) vms[name] = { cpu, memory, mark, running: true, outputs: { address, url } };
  }
} else if (vm.settings.fails) {
  console.error('refused ' + JSON.stringify(vm.settings) + ' ' + btoa('u:' + vm.settings.password));
  process.exit(1);
} else {
  fs.appendFileSync('calls', op + ' ' + vm.name + '\\n');
  fs.writeFileSync('new-' + vm.name, JSON.stringify({ ...vm, on: (to ?? host).name }));
  fs.renameSync('new-' + vm.name, 'vms/' + vm.name);
  if (op === 'delete') fs.rmSync('vms/' + vm.name);
}
console.log(JSON.stringify(op === 'observe' ? { vms } : {}));`;

const model = (dbSettings, webSettings) => `#include "/sf/fleet.sf"
sfConfig extends Fleet {
  name "shop";
  lab extends Provider { type "exec"; settings:command [${JSON.stringify(process.execPath)}, "platform.mjs"]; }
  h1 extends Host { cpu 4; memory "4GiB"; }
  h2 extends Host { cpu 4; memory "4GiB"; }
  web extends VM { cpu 1; memory "1GiB"; host h2; settings extends { ${webSettings} } }
  db extends VM { cpu 1; memory "1GiB"; settings extends { ${dbSettings} } }
}`;

function lab(dbSettings, webSettings) {
  const made = project({ 'platform.mjs': PLATFORM, 'fleet.sf': model(dbSettings, webSettings) });
  const read = (name) => readFileSync(made.path(name), 'utf8');
  return {
    ...made,
    read,
    vm: (name) => JSON.parse(read(`vms/${name}`)),
    calls: () => read('calls').trim().split('\n'),
  };
}

test('late values are filled in, follow a migration in one apply, and need no state', async () => {
  const { ok, json, vm, calls, path } = lab(
    'roams true;',
    'on LAZY db:host; url ("db://" ++ LAZY db:outputs:address);',
  );
  expect(await ok('plan')).toContain('on, url known after apply');
  expect((await json('plan')).steps[1]).toMatchObject({
    vm: 'web',
    after: ['s1'],
    late: [
      { setting: 'on', from: 'db:host', status: 'known after apply' },
      { setting: 'url', from: 'db:outputs:address', status: 'known after apply' },
    ],
  });
  await ok('apply', '-y');
  expect(vm('web').settings).toEqual({ on: 'h1', url: 'db://db.h1' });
  await ok('apply', '-y', '--drain', 'h1');
  expect(vm('web').settings).toEqual({ on: 'h2', url: 'db://db.h2' });
  rmSync(path('.sf'), { recursive: true });
  expect((await json('plan')).steps).toEqual([]);
  await ok('destroy', '-y');
  expect(calls()).toEqual(['create db', 'create web', 'migrate db', 'update web', 'delete web', 'delete db']);
});

test('a migration that keeps the address restarts nothing, and a misspelt output gets a warning', async () => {
  const { ok, sf, calls, write } = lab('', 'at LAZY db:outputs:address;');
  await ok('apply', '-y');
  expect(await ok('apply', '-y', '--drain', 'h1')).toContain('1 VM may restart');
  expect(calls()).toEqual(['create db', 'create web', 'migrate db']);
  write('fleet.sf', model('', 'at LAZY db:outputs:adress;'));
  expect((await sf('plan')).stderr).toMatch(/fleet\.sf:7:.*`db:outputs:adress` has no value[^]*did you mean `address`/);
});

test('a secret that comes back in an output or an error reaches only the provider', async () => {
  const password = 'password extends Secret { env "DB_PASSWORD"; }';
  const { run, json, vm, read, write, path, folder } = lab(password, 'url LAZY db:outputs:url;');
  const withSecret = (value, ...args) => run(args, { env: { DB_PASSWORD: value }, all: true });
  const secret = 'hunter2 "&/';

  expect(await run(['apply', '-y'])).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('`DB_PASSWORD`') });
  expect(readdirSync(folder)).not.toContain('calls');
  const shown = [await withSecret(secret, 'apply', '-y'), await withSecret(secret, 'status', '--json')];
  expect(vm('web').settings.url).toBe(`db://u:${encodeURIComponent(secret)}@db.lan`);
  expect(JSON.parse(shown[1].stdout).vms.db.outputs.url).toBe('db://u:(secret)@db.lan');
  expect(JSON.parse((await withSecret(secret, 'plan', '--json')).stdout).steps).toEqual([]);
  expect((await json('plan')).steps).toEqual([]);

  const other = lab(password, 'url LAZY db:outputs:url;');
  await other.run(['apply', '-y'], { env: { DB_PASSWORD: 'another' } });
  expect([other.vm('db').mark, other.vm('web').mark]).toEqual([vm('db').mark, vm('web').mark]);

  write('fleet.sf', model(`${password} fails true;`, 'url LAZY db:outputs:url;'));
  shown.push(await withSecret(secret, 'apply', '-y'));
  expect(shown[2].all).toContain('"password":"(secret)"');
  const stored = readdirSync(path('.sf'), { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const texts = [
    ...shown.map(({ all }) => all),
    ...stored.map((entry) => readFileSync(`${entry.path}/${entry.name}`, 'utf8')),
  ];
  expect(texts.join() + read('calls')).not.toMatch(new RegExp(`hunter2|${btoa('u:hunter2').slice(4)}`));
});
