import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { describeWithChromium } from '../support/chromium.js';
import { startDaemon } from '../support/daemon.js';
import { project, ROOT } from '../support/project.js';
import { skipPrometheus, startPrometheus } from '../support/prometheus.js';

function example(name) {
  const shop = project();
  cpSync(join(ROOT, 'examples', name), shop.folder, {
    recursive: true,
    filter: (path) => !basename(path).startsWith('.'),
  });
  return { ...shop, vms: async () => (await shop.json('status')).vms };
}

const stepsIn = (log) =>
  log.flatMap(({ event, status, action, vm }) => (event === 'step' && status === 'done' ? `${action} ${vm}` : []));

describe.skipIf(skipPrometheus)('with a real Prometheus', () => {
  it('a rising metric sizes a VM, the fewest migrations make room, and the fleet then stays still', async () => {
    const prometheus = await startPrometheus();
    onTestFinished(prometheus.stop);
    await prometheus.set('db_load_percent', 20);
    const shop = example('resize');
    const metric = `load extends PrometheusMetric { url "${prometheus.url}"; query "db_load_percent"; }`;
    shop.write('fleet.sf', readFileSync(shop.path('fleet.sf'), 'utf8').replace(/load extends CommandMetric.*/, metric));
    await shop.ok('apply', '-y');
    expect(Object.values(await shop.vms()).map(({ host }) => host)).toEqual(['h1', 'h1', 'h1', 'h1']);

    const daemon = startDaemon(shop, '--listen', '0');
    await daemon.rounds(2);
    expect((await daemon.status()).policies).toMatchObject([{ state: 'idle', seen: { 'load:value': 20 } }]);
    await prometheus.set('db_load_percent', 95);
    expect(await daemon.until({ subject: 'grow', outcome: 'applied' })).toMatchObject({
      seen: { 'load:value': 95, 'grow:eval:next': 8 },
      changes: [{ attribute: 'db:cpu', from: 4, to: 8 }],
    });
    await daemon.until({ event: 'round', outcome: 'acted' });
    await daemon.rounds(10);
    await prometheus.set('db_load_percent', undefined);
    await daemon.rounds(2);
    expect((await daemon.status()).metrics).toMatchObject([{ value: null, unknown: expect.any(String) }]);
    expect(stepsIn(daemon.log())).toEqual(['migrate cache', 'resize db']);
    expect(await shop.vms()).toMatchObject({ db: { host: 'h1', cpu: 8 }, cache: { host: 'h2' } });
    expect((await shop.json('plan')).steps).toEqual([]);
  });
});

describeWithChromium('the status page', (open) => {
  it('follows a running daemon', async () => {
    const shop = example('resize');
    const daemon = startDaemon(shop, '--listen', '0');
    await daemon.until({ event: 'round', outcome: 'acted' });
    const { url } = await daemon.until({ event: 'listening' });
    const { page, requests, errors } = await open(url);
    await page.getByText('h2').first().waitFor();
    shop.write('load.txt', '95');
    await page
      .getByText(/changed .?db:cpu.? from 4 to 8/)
      .first()
      .waitFor();
    expect([requests.filter((each) => !each.startsWith(url)), errors]).toEqual([[], []]);
  });
});

it('the autoscaler follows the requests, within its bounds', async () => {
  const { ok, write, vms } = example('autoscale');
  await ok('daemon', '--once');
  expect(Object.keys(await vms())).toHaveLength(2);
  write('requests.txt', '5000\n');
  await ok('daemon', '--once');
  expect(Object.keys(await vms())).toHaveLength(8);
});

it('the balancer moves one of the two busy VMs', async () => {
  const shop = example('balance');
  const daemon = startDaemon(shop, '--listen', '0');
  await daemon.until({ event: 'step', action: 'migrate', status: 'done' });
  await daemon.rounds(2);
  daemon.child.kill('SIGTERM');
  await daemon.child;
  expect(stepsIn(daemon.log()).slice(4)).toEqual([expect.stringMatching(/^migrate cache/)]);
});
