import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { blocks } from '../docs/pages.js';
import { folderWith } from '../support/folders.js';
import { pluginWith } from '../support/plugins.js';
import { CLI, project, ROOT } from '../support/project.js';

const modelOn = (type, settings = '{}') => `name: shop
providers:
  lab: { type: '${type}', settings: ${settings} }
hosts: { h: { cpu: 4, memory: 4GiB } }
vms: { db: { cpu: 1, memory: 1GiB } }
`;
const onPlugin = (parts, settings = '{}') =>
  project({ 'fleet.yaml': modelOn('./p.mjs', settings), 'p.mjs': pluginWith(parts) });
const packageWith = (folder, manifest, text = pluginWith()) => ({
  [`${folder}/package.json`]: JSON.stringify({ name: 'lab', ...manifest }),
  [`${folder}/lib.js`]: text,
});
const COMMON_JS = pluginWith({ exporting: 'module.exports =' });
const STACK_FRAME = /^\s+at /m;

describe('a plugin is found', () => {
  test.each([
    ['@a/lab', packageWith('node_modules/@a/lab', { type: 'module', exports: { import: './lib.js' } })],
    ['lab/sf', packageWith('../node_modules/lab', { type: 'module', exports: { './sf': './lib.js' } })],
    ['lab', packageWith('node_modules/lab', { exports: { require: './lib.js' } }, COMMON_JS)],
    ['lab', packageWith('node_modules/lab', { main: 'lib.js' }, pluginWith({ exporting: 'exports.default =' }))],
    ['../lab', packageWith('../lab', { type: 'module', exports: './lib.js' })],
    ['./a #1%', { 'a #1%.js': COMMON_JS }],
  ])("as %s, from the model's folder (%#)", async (type, files) => {
    const { write, json } = project({ 'model/fleet.yaml': modelOn(type) });
    for (const [name, text] of Object.entries(files)) write(join('model', name), text);
    expect((await json('plan', 'model')).placement).toEqual({ db: 'h' });
  });

  test.each([
    [
      'site.yaml',
      'providers: { lab: { type: ./p.mjs } }',
      'sfConfig extends Fleet { name "shop";\n#include "site/site.yaml"\n}',
    ],
    [
      'site.sf',
      'Lab extends Provider { type "./p.mjs"; }',
      '#include "site/site.sf"\nsfConfig extends Fleet { name "shop"; lab extends Lab; }',
    ],
  ])('from the included %s that names it', async (name, included, text) => {
    const files = { 'fleet.sf': `#include "/sf/fleet.sf"\n${text}`, [`site/${name}`]: included };
    expect(await project({ ...files, 'site/p.mjs': pluginWith() }).ok('validate')).toContain('is valid');
  });
});

test.each([
  ['exce', {}, 'did you mean `exec`?'],
  ['sf-provider-absent', {}, 'a package that is installed'],
  ['fs', {}, 'unknown provider type `fs`'],
  ['p.mjs', { 'p.mjs': '' }, 'write `./p.mjs`'],
  ['./p.mjs', {}, 'there is no plugin at p.mjs'],
  ['lab', packageWith('node_modules/lab', { exports: './dist/lib.js' }), 'its entry file is missing'],
  ['./p.mjs', { 'p.mjs': '\nlet = = 1;' }, /syntax error: .*p\.mjs:2\)/],
  ['./p.cjs', { 'p.cjs': '\nlet = = 1;' }, /syntax error: .*p\.cjs:2\)/],
  ['./p.mjs', { 'p.mjs': 'throw new Error("no licence")' }, /threw: no licence \(at .*é.*p\.mjs:1:7\)/],
  ['./p.mjs', { 'p.mjs': 'import "absent"' }, /imports is missing: .*'absent'/],
  ['./p.mjs', { 'p.mjs': 'process.exit(0)' }, '`process.exit(0)`'],
  ['./p.mjs', { 'p.mjs': 'export const open = 1' }, 'no default export'],
  ['./p.mjs', { 'p.mjs': 'export default class {}' }, 'not a function'],
  ['./p.mjs', { 'p.mjs': pluginWith({ members: 'apiVersion: 2' }) }, 'is 2, and this sf has 1; upgrade sf'],
  ['./p.mjs', { 'p.mjs': pluginWith({ members: 'settings: { vm: { a: String } }' }) }, 'not a Standard Schema'],
])('a type %s that cannot be loaded (%#) is an error at its line', async (type, files, cause) => {
  const { exitCode, stderr } = await project({ 'fleet.yaml': modelOn(type), ...files }).sf('validate');
  expect(exitCode).toBe(1);
  expect(stderr).toContain('fleet.yaml:3:16');
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(STACK_FRAME);
});

test("validate checks settings against a plugin's schemas, at their place", async () => {
  const valibot = `import * as v from ${JSON.stringify(join(ROOT, 'node_modules/valibot/dist/index.mjs'))};`;
  const members = 'settings: { provider: { ports: v.array(v.number()) }, vm: { image: v.string() } }';
  const model = modelOn('./p.mjs', '{ ports: [1, x] }');
  const { stderr } = await project({ 'fleet.yaml': model, 'p.mjs': valibot + pluginWith({ members }) }).sf('validate');
  expect(stderr).toContain('setting `ports.1`');
  expect(stderr).toContain('fleet.yaml:3:50');
  expect(stderr).toContain('`image` is missing');
});

test('`plan --from` asks a plugin for disruptions, and does not open it', async () => {
  const { write, json } = onPlugin({ members: `disruption: () => 'replace', open() { throw new Error('opened'); }` });
  write('now.json', '{ "vms": { "db": { "host": "h", "cpu": 2, "memory": 1024 } } }');
  expect((await json('plan', '--from', 'now.json')).steps).toMatchObject([{ action: 'resize', disruption: 'replace' }]);
});

describe('a plugin that misbehaves', () => {
  test.each([
    [{ members: `open() { throw 'no token'; }` }, 'cannot open the provider `lab`: no token'],
    [{ methods: 'migrate: undefined' }, 'lacks `migrate`'],
    [{ methods: 'observe: () => ({ vms: { a: { cpu: NaN } } })' }, '`lab` failed in `observe` on `h`'],
    [{ methods: 'create() { null.x; }' }, /`create` on `h`: it threw a TypeError/],
    [{ members: `settings: { vm: { a: { '~standard': { validate() { throw 'x'; } } } } }` }, 'for `a` failed: x'],
  ])('as in %j gives a clear error', async (parts, message) => {
    const { exitCode, all } = await onPlugin(parts).run(['apply', '-y'], { all: true });
    expect(exitCode).toBe(1);
    expect(all).toMatch(message);
    expect(all).not.toMatch(STACK_FRAME);
  });

  test.each([
    ['disruption() { throw new Error("oops"); }', 'oops'],
    ['disruption: async () => "restart"', 'not a Promise'],
    ['disruption: () => process.exit(1)', 'process.exit'],
  ])('with `%s` stops the plan', async (members, cause) => {
    const { write, sf } = onPlugin({ members });
    write('now.json', '{ "vms": { "db": { "host": "h", "cpu": 2, "memory": 1024 } } }');
    const { exitCode, stderr } = await sf('plan', '--from', 'now.json');
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(new RegExp(`failed in \`disruption\`: .*${cause}`));
  });

  test('by printing, leaving a timer and throwing later spoils neither the JSON nor a secret', async () => {
    const methods = `async observe() {
      process.stdout.write('token is hun');
      await new Promise((resolve) => setTimeout(resolve, 20));
      console.log('ter2, and for a child', process.env.TOKEN);
      process.stdout.write('raw');
      setInterval(() => {}, 1000);
      globalThis.sprung ??= new Promise((_, reject) => { globalThis.spring = reject; });
      return { vms };
    },
    async create(request) { spring(new Error('late')); await new Promise(setImmediate); await put(request); }`;
    const { run } = onPlugin({ methods }, '{ token: { secret: { env: TOKEN } } }');
    const { exitCode, stdout, stderr } = await run(['apply', '-y', '--json'], { env: { TOKEN: 'hunter2' } });
    expect(stderr).toContain('[./p.mjs] token is (secret), and for a child undefined\n[./p.mjs] raw');
    expect(stderr).toContain('warning: an error was not caught: late');
    expect(JSON.parse(stdout)).toBeTypeOf('object');
    expect(exitCode).toBe(0);
  });
});

describe('the starter', () => {
  // Not a `project`, which would search all that the link to sf leads to.
  async function starter(template) {
    const cwd = folderWith();
    const sf = async (...args) => (await execa(process.execPath, [CLI, ...args], { cwd })).stdout;
    await sf('init', '--template', template);
    return { cwd, sf };
  }

  test.each(['plugin', 'exec'])('for %s applies, and flags a new image as a replacement', async (template) => {
    const { cwd, sf } = await starter(template);
    const steps = async () => JSON.parse(await sf('plan', '--json')).steps;
    await sf('apply', '-y');
    expect(await steps()).toEqual([]);
    const model = join(cwd, 'fleet.yaml');
    writeFileSync(model, readFileSync(model, 'utf8').replace('debian-13', 'debian-14'));
    expect((await steps()).map((step) => step.disruption)).toEqual(['replace', 'replace']);
  });

  test('for plugin passes its own test with nothing installed', async () => {
    const { cwd } = await starter('plugin');
    expect((await execa('npm', ['test'], { cwd })).stdout).toMatch(/pass 13\n. fail 0/);
  });

  test('for exec passes the test in the manual', async () => {
    const { cwd } = await starter('exec');
    const [[, text]] = blocks('js', (_, page) => page === 'docs/providers.md');
    writeFileSync(join(cwd, 'provider.test.mjs'), text);
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/smartfrog'));
    expect((await execa(process.execPath, ['provider.test.mjs'], { cwd })).stdout).toMatch(/pass 12\n. fail 0/);
  });
});

test("a provider's warning names its VM, masks secrets and fails nothing", async () => {
  const create =
    'async create(request) { request.warn(`left ${request.vm.settings.key} behind`); await put(request); }';
  const model = modelOn('./p.mjs').replace('memory: 1GiB', 'memory: 1GiB, settings: { key: { secret: { env: KEY } } }');
  const { run } = project({ 'fleet.yaml': model, 'p.mjs': pluginWith({ methods: create }) });
  expect(await run(['apply', '-y', '--json'], { env: { KEY: 'hunter2' } })).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('warning: `db`: left (secret) behind'),
  });
});
