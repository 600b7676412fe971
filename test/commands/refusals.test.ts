import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lab, SMALL } from '../support/lab.js';
import { pluginWith } from '../support/plugins.js';
import { project, ROOT } from '../support/project.js';

const MODEL = `name: shop
providers: { lab: { type: ./p.mjs, settings: { site: a } } }
hosts: { h: { count: 2, cpu: 16, memory: 16GiB } }
vms:
  db:
    cpu: 2
    memory: 1GiB
    host: h1
    settings:
      token: { secret: { env: UNSET } }
      disk: 1GiB
  web: { count: 3, cpu: 1, memory: 1GiB, settings: { image: none } }
`;
const DB = { host: 'h0', cpu: 1, memory: 1024, fingerprint: {}, facts: { disk: 2048 } };

function planWith(members, head = '') {
  const snapshot = JSON.stringify({ vms: { db: DB } });
  const { sf } = project({ 'fleet.yaml': MODEL, 'p.mjs': head + pluginWith({ members }), 'now.json': snapshot });
  return sf('plan', '--from', 'now.json');
}

test('all refusals are reported together, each once and at its line', async () => {
  const { exitCode, stdout, stderr } = await planWith(
    `refusal({ action, settings, facts }) {
      if (action === 'create') return { message: 'there is no image\\n\\x1b[2J', setting: 'absent' };
      if (parseMemory(settings.disk) < facts.disk) return { message: 'a disk cannot shrink', hint: 'keep it', setting: 'disk' };
    }`,
    `import { parseMemory } from ${JSON.stringify(join(ROOT, 'dist/src/index.js'))};`,
  );
  expect([exitCode, stdout]).toEqual([1, '']);
  expect(stderr.match(/^.*(error|hint):.*$/gm)).toEqual([
    'fleet.yaml:11:7: error: cannot migrate, resize or update `db`: a disk cannot shrink',
    '  hint: keep it',
    'fleet.yaml:12:3: error: cannot create `web0`, `web1` and `web2`: there is no image \uFFFD[2J',
  ]);
});

test('a plugin is asked about each step as the model and the snapshot have it', async () => {
  const { stderr } = await planWith('refusal: (step) => ({ message: JSON.stringify(step) })');
  const asked = [...stderr.matchAll(/error: .*?: (.*)/g)].map(([, text]) => JSON.parse(text));
  const db = {
    running: true,
    settings: { token: { secret: { env: 'UNSET' } }, disk: '1GiB' },
    changed: ['disk', 'token'],
    provider: { site: 'a' },
    size: { cpu: 2, memory: 1024, resources: {} },
    facts: { disk: 2048 },
  };
  const web = { running: false, settings: { image: 'none' }, changed: ['image'], size: { ...db.size, cpu: 1 } };
  expect(asked).toEqual([
    ...['migrate', 'resize', 'update'].map((action) => ({ action, ...db })),
    { ...db, ...web, action: 'create', facts: {} },
  ]);
});

test.each([
  ['refusal: async () => undefined', /failed in `refusal`: .*not a Promise/],
  ['refusal: "no"', /its `refusal` must be a function/],
])('`%s` is a fault of the plugin', async (members, fault) => {
  expect(await planWith(members)).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(fault) });
});

/** The simulated hypervisor behind a plugin that goes by facts. */
async function labWithFacts(vms) {
  const shop = await lab(vms, { hosts: 1 });
  shop.write(
    'p.mjs',
    `import { exec } from ${JSON.stringify(join(ROOT, 'dist/providers/exec/index.js'))};
    export default {
      ...exec,
      disruption: ({ action, size, facts }) => (action === 'resize' && size.cpu > facts.sockets ? 'restart' : undefined),
      refusal: ({ facts }) => (facts.locked ? { message: 'it is locked' } : undefined),
    };`,
  );
  const declare = (others) => {
    const fleet = shop.sim.fleet(others);
    fleet.providers.sim.type = './p.mjs';
    shop.write('fleet.yaml', fleet);
  };
  declare(vms);
  await shop.ok('apply', '-y');
  shop.sim.requests.length = 0;
  return { ...shop, declare };
}

test('facts reach a plan through a snapshot, without secrets, and their change leaves a saved plan good', async () => {
  const settings = { token: { secret: { file: 'token' } } };
  const { sim, ok, write, path, declare } = await labWithFacts({ db: SMALL });
  write('token', 'hunter2');
  declare({ db: { ...SMALL, cpu: 4 }, job: { ...SMALL, settings } });
  sim.vm('db').facts = { sockets: 2, url: 'u:hunter2@db' };
  write('now.json', await ok('status', '--json'));
  await ok('plan', '--from', 'now.json', '--out', 'a.plan');
  for (const file of ['now.json', 'a.plan']) expect(readFileSync(path(file), 'utf8')).toContain('u:(secret)@db');

  sim.vm('db').facts = { sockets: 3 };
  await ok('apply', 'a.plan');
  expect(Object.fromEntries(sim.requests.map(({ op, disruption }) => [op, disruption]))).toStrictEqual({
    resize: 'restart',
    create: undefined,
  });
});

test('a refusal keeps apply from touching anything, and the daemon from starting that VM alone', async () => {
  const { sim, sf } = await labWithFacts({ db: SMALL, web: SMALL });
  Object.assign(sim.vm('db'), { running: false, facts: { locked: true } });
  sim.vm('web').running = false;
  const refusal = expect.stringContaining('cannot update `db`: it is locked');
  expect(await sf('apply', '-y')).toMatchObject({ exitCode: 1, stderr: refusal });
  expect(sim.requests).toEqual([]);
  expect(await sf('daemon', '--once', '--json')).toMatchObject({ exitCode: 1, stdout: refusal });
  expect(sim.requests).toMatchObject([{ op: 'update', vm: { name: 'web' } }]);
});
