import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { daemonLab, DB, eventually } from '../support/daemon.js';
import { Exit } from '../support/hypervisor.js';
import { isAlive, project } from '../support/project.js';

const FENCE = 'h1:fence ["sh", "-c", "echo $SF_HOST >> fenced; test ! -e broken"];';

/** `db` runs on `h1`, which is down. */
async function afterLoss(rest = FENCE, options = {}) {
  const shop = await daemonLab(DB + rest, options);
  await shop.once();
  shop.sim.fence('h1');
  const fenced = () => (existsSync(shop.path('fenced')) ? readFileSync(shop.path('fenced'), 'utf8') : '');
  return { ...shop, fenced };
}

it('repairs drift, starts what has stopped, and fails the round if a step fails', async () => {
  const { once, sim } = await daemonLab(
    `${DB} web extends VM { cpu 1; memory 1024; } job extends VM { cpu 1; memory 1024; }`,
  );
  await once();
  sim.vm('db').cpu = 1;
  sim.vm('web').running = false;
  delete sim.hosts[sim.hostsOf('job')[0]].job;
  sim.at = (_, { op }) => (op === 'resize' ? Promise.reject(new Exit(1, 'not now')) : undefined);
  const round = await once();
  expect(round.calls.map((call) => call.replace(/ h\d/, ''))).toEqual(['create job', 'resize db', 'update web']);
  expect(round).toMatchObject({ exitCode: 1, said: expect.stringContaining('not now') });
  sim.at = () => undefined;
  expect(await once()).toMatchObject({ exitCode: 0, calls: [expect.stringContaining('resize db')] });
});

it('starts stopped VMs even while the model has no plan', async () => {
  const { once, model, sim } = await daemonLab(DB);
  await once();
  model(`${DB} huge extends VM { cpu 64; memory 1024; }`);
  sim.vm('db').running = false;
  expect(await once()).toMatchObject({ exitCode: 1, calls: ['update db h1'] });
});

describe('a VM that has left the model', () => {
  it('is planned around, and stays even with --prune if it is protected', async () => {
    const { once, model, sim } = await daemonLab('old extends VM { cpu 16; memory 1024; protect true; }');
    await once();
    model('new extends VM { cpu 16; memory 1024; }');
    expect(await once('--prune')).toMatchObject({
      exitCode: 0,
      calls: ['create new h2'],
      said: expect.stringContaining('`old` is protected'),
    });
    expect(sim.hostsOf('old')).toEqual(['h1']);
  });

  it('holds back what needs its room', async () => {
    const { once, model } = await daemonLab('old extends VM { cpu 16; memory 1024; }', { hosts: 1 });
    await once();
    model('new extends VM { cpu 16; memory 1024; }');
    expect(await once()).toMatchObject({
      exitCode: 0,
      calls: [],
      said: expect.stringContaining('it waits for delete old'),
    });
    expect((await once('--prune')).calls).toEqual(['create new h1', 'delete old h1']);
  });
});

it('replaces a VM only with --prune', async () => {
  const fleet = (image) => ({
    name: 'shop',
    providers: { p: { type: './provider.mjs' } },
    hosts: { h1: { cpu: 4, memory: 4096 } },
    vms: { db: { cpu: 1, memory: 1024, settings: { image } } },
  });
  const { ok, write, json } = project({
    'fleet.yaml': fleet('a'),
    'vms.json': '{}',
    'provider.mjs': `import { readFileSync, writeFileSync } from 'node:fs';
      const put = ({ vm: { name, cpu, memory, mark } }) => writeFileSync('vms.json', JSON.stringify({ [name]: { cpu, memory, mark, running: true } }));
      const observe = () => ({ vms: JSON.parse(readFileSync('vms.json', 'utf8')) });
      export default { apiVersion: 1, disruption: () => 'replace',
        open: () => ({ observe, create: put, update: put, resize: put, migrate: put, delete: put }) };`,
  });
  await ok('daemon', '--once');
  write('fleet.yaml', fleet('b'));
  expect(await ok('daemon', '--once')).toContain(
    'update db on h1, which replaces it and loses its data (it needs `--prune`)',
  );
  expect((await json('plan')).steps).toHaveLength(1);
  await ok('daemon', '--once', '--prune');
  expect((await json('plan')).steps).toEqual([]);
});

describe('a host that does not answer', () => {
  it('is fenced before its VMs are restarted, and loses its stale copies when it returns', async () => {
    const { once, sim, fenced, steps } = await afterLoss();
    expect(await once('--dry-run')).toMatchObject({ calls: [], said: expect.stringContaining('would fence `h1`') });
    expect(fenced()).toBe('');
    const seenAtCreate = [];
    sim.at = (_, { op }) => void (op === 'create' && seenAtCreate.push(fenced()));
    expect(await once()).toMatchObject({ exitCode: 0, calls: ['create db h2'] });
    expect(seenAtCreate[0]).toBe('h1\n');
    expect(await once()).toMatchObject({ exitCode: 0, calls: [] });
    sim.revive('h1', { autostart: true });
    expect(await once()).toMatchObject({ exitCode: 0, calls: ['delete db h1'] });
    expect([sim.requests.at(-1).leftover, sim.hostsOf('db'), fenced(), await steps()]).toEqual([
      true,
      ['h2'],
      'h1\n',
      [],
    ]);
  });

  it('keeps its VMs while its fence fails', async () => {
    const { once, write } = await afterLoss();
    write('broken', '');
    expect(await once()).toMatchObject({
      exitCode: 1,
      calls: [],
      said: expect.stringContaining('the fence of `h1` failed'),
    });
  });

  it.each([
    ['it has no `fence`', '', {}],
    ['if that lasts 60 min', 'h1:fence extends { command ["touch", "fenced"]; after "1h"; }', {}],
    ['nothing on it can be restarted', `${FENCE} db:protect true;`, {}],
    ['nothing on it can be restarted', `${FENCE} only extends Pin { vms [db]; hosts [h1]; }`, {}],
    ['the fault may be on this side', FENCE, { hosts: 1 }],
  ])('is waited for: %s', async (why, rest, options) => {
    const { once, path } = await afterLoss(rest, options);
    expect(await once()).toMatchObject({ exitCode: 0, calls: [], said: expect.stringContaining(why) });
    expect(existsSync(path('fenced'))).toBe(false);
  });

  it('is fenced together with another, and not after it', async () => {
    const meet = 'touch $SF_HOST.on; while ! [ -e h1.on -a -e h2.on ]; do sleep 0.05; done';
    const fences = ['h1', 'h2'].map(
      (host) => `${host}:fence extends { command ["sh", "-c", "${meet}"]; timeout "20s"; }`,
    );
    const { once, sim } = await afterLoss(`${fences.join('')} web extends VM { cpu 1; memory 1024; }`);
    sim.fence('h2');
    expect(await once()).toMatchObject({ exitCode: 0, calls: ['create db h3', 'create web h3'] });
  });

  it('is not powered off later by the fence of a daemon that was killed', async () => {
    const { start, once, sim, path } = await afterLoss('h1:fence ["sh", "-c", "cat; echo $$ > pid; exec sleep 600"];');
    const { child } = start();
    const pid = await eventually(() => Number(/\d+\n/.exec(readFileSync(path('pid'), 'utf8'))[0]));
    child.kill('SIGKILL');
    await child;
    sim.revive('h1', { autostart: true });
    expect(isAlive(pid)).toBe(true);
    await once();
    await eventually(() => expect(isAlive(pid)).toBe(false));
  });

  it('is not fenced for one lost answer', async () => {
    const { once, sim, fenced } = await afterLoss();
    sim.revive('h1', { autostart: true });
    let looks = 0;
    sim.at = (_, { hosts }) => (hosts[0] === 'h1' && looks++ === 0 ? Promise.reject(new Exit(1, 'busy')) : undefined);
    expect([await once(), fenced()]).toMatchObject([{ exitCode: 0, calls: [] }, '']);
  });

  it('holds the VMs that were last seen on it, even if they were moved there by hand', async () => {
    const { once, sim } = await daemonLab(DB);
    await once();
    sim.move('db', 'h3');
    expect((await once()).calls).toEqual([]);
    sim.down.add('h3');
    expect(await once()).toMatchObject({
      calls: [],
      said: expect.stringMatching(/`h3` is unreachable.*`db` will not/),
    });
  });
});
