import { execa } from 'execa';
import { expect, test } from 'vitest';
import { textOf } from '../../docs/pages.js';
import { describeWith } from '../../support/on-path.js';
import { host, NOW, status, statusSaying } from '../../ui/daemon/statuses.js';
import { served } from './served.js';

async function scrape({ get }) {
  const lines = (await get('/metrics')).text.split('\n').filter((line) => /^\w/.test(line));
  const pairs = lines.map((line) => line.replace(/\{fleet="shop"\}|,fleet="shop"/, '').split(' '));
  return Object.fromEntries(pairs.map(([series, value]) => [series, Number(value)]));
}

test('the status is told in base units, and counts start at 0', async () => {
  expect(await scrape(await served(status()))).toMatchObject({
    sf_ready: 1,
    'sf_role{role="leader"}': 1,
    'sf_role{role="standby"}': 0,
    sf_last_round_timestamp_seconds: NOW / 1000 - 12,
    'sf_rounds_total{outcome="idle"}': 247,
    'sf_rounds_total{outcome="failed"}': 0,
    'sf_steps_done_total{action="migrate"}': 3,
    'sf_host_up{host="h3"}': 0,
    'sf_host_maintenance{host="h4"}': 1,
    'sf_host_cpu_used_cores{host="h1"}': 4,
    'sf_host_memory_capacity_bytes{host="h1"}': 2 ** 36,
    'sf_policy_state{policy="grow",state="cooling"}': 1,
    'sf_metric_value{metric="load"}': 93,
    'sf_metric_known{metric="queue"}': 0,
    sf_process_heap_used_bytes: expect.toSatisfy((bytes) => bytes > 1e6),
  });
});

test('what is unknown is left out, and what is removed goes', async () => {
  const routes = await served(status({ lastRound: undefined }));
  const series = async () => Object.keys(await scrape(routes)).join('\n');
  expect(await series()).not.toMatch(/_used_\w+\{host="h3"|sf_metric_value.*queue|last_round|acted_time.*shrink/);
  expect(await series()).toMatch(/"h2"[^]*"grow"/);
  routes.show(status({ hosts: [host('h1')], policies: [] }));
  expect(await series()).not.toMatch(/"h2"|"grow"/);
  routes.show(status({ role: 'standby' }));
  expect(await series()).not.toMatch(/sf_vms_running|sf_host_/);
});

test('every name begins with sf_, and is in the manual', async () => {
  const names = Object.keys(await scrape(await served(status()))).map((series) => series.replace(/\{.*/, ''));
  const page = textOf('docs/monitoring.md');
  const listed = (name) =>
    page.includes(
      `\`${name.replace(/_(capacity|room|allocated|used)_(?=cores|bytes)/, name.startsWith('sf_host') ? '_AMOUNT_' : '$&')}\``,
    );
  expect(names.filter((name) => !name.startsWith('sf_') || !listed(name))).toEqual([]);
});

describeWith('promtool', "Prometheus' own checker", () => {
  test.each([
    ['before the first status', undefined],
    ['of a fleet', status()],
    ['with awkward names', statusSaying('a"b\\c\nd} 1 é')],
  ])('accepts the metrics %s', async (_, shown) => {
    const { text } = await (await served(shown)).get('/metrics');
    expect(text).toContain('sf_ready');
    expect(await execa('promtool', ['check', 'metrics'], { input: text })).toMatchObject({ stdout: '', stderr: '' });
  });
});
