import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { brief } from '../support/planning.js';
import { exampleProject, isAlive } from '../support/project.js';

const PATIENTLY = { timeout: 30_000 };

test('the example gives the same plan in SmartFrog and in YAML', async () => {
  const { json, ok } = exampleProject();
  const plan = await json('plan', 'fleet.sf');
  expect(plan.status).toBe('optimal');
  expect(plan.steps).toHaveLength(9);
  expect(await json('plan', 'fleet.yaml')).toEqual(plan);
  expect(await ok('plan', 'fleet.yaml')).toBe(await ok('plan', 'fleet.sf'));
});

test('the example serves HTTP, survives a drain and a death, and is destroyed without a trace', async () => {
  const { json, ok, path } = exampleProject();
  const pids = new Set();
  const webTier = async () => {
    const web = Object.entries((await json('status')).vms).filter(([name]) => name.startsWith('web'));
    expect(web).toHaveLength(4);
    for (const [name, { host, outputs }] of web) {
      pids.add(outputs.pid);
      const answer = async () => (await fetch(readFileSync(path('.sf-hosts', host, name, 'url'), 'utf8'))).text();
      await expect.poll(answer, PATIENTLY).toBe(`Hello from ${name} on ${host}\n`);
    }
    return Object.fromEntries(web);
  };

  await ok('apply', '-y');
  const before = await webTier();
  expect(before.web0.metrics.memory).toBeGreaterThan(1);
  expect((await json('plan', 'fleet.sf')).steps).toEqual([]);
  expect((await json('plan', 'fleet.yaml')).steps).toEqual([]);

  const { vms } = await json('status');
  for (const host of ['h1', 'h2', 'h3', 'h4', 'h5', 'h6']) {
    const { steps } = await json('plan', '--drain', host);
    const residents = Object.keys(vms).filter((name) => vms[name].host === host);
    expect(steps.map((step) => `${step.action} ${step.vm}`).sort()).toEqual(residents.map((vm) => `migrate ${vm}`));
  }

  const drain = await json('apply', '-y', '--drain', before.web0.host);
  expect(drain.steps.find((step) => step.vm === 'web0').disruption).toBe('restart');
  const after = await webTier();
  expect(after.web0.host).not.toBe(before.web0.host);
  expect(isAlive(before.web0.outputs.pid)).toBe(false);
  expect(after.web1.outputs.pid).toBe(before.web1.outputs.pid);

  process.kill(after.web1.outputs.pid, 'SIGKILL');
  await expect.poll(() => isAlive(after.web1.outputs.pid), PATIENTLY).toBe(false);
  expect(await ok('status')).toMatch(/Drift\n\s+web1\s.*stopped/);
  expect(brief(await json('apply', '-y'))).toEqual([`update web1 ${after.web1.host}`]);
  await webTier();

  await ok('destroy', '-y');
  expect(pids.size).toBe(6);
  expect([...pids].filter(isAlive)).toEqual([]);
  expect((await json('status')).vms).toEqual({});
});
