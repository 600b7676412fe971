import { execa } from 'execa';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { pluginWith } from '../support/plugins.js';
import { ROOT } from '../support/project.js';

// Every report has a new mark and a secret in an output, one host fails, and the model is loaded again now and then.
const METHODS = `observe({ host }) {
  if (host.name === 'h0') throw new Error('refused hunter2');
  const mark = JSON.stringify({ sf: 1, fleet: 'shop', protect: false, fingerprint: { n: String(Math.random()).repeat(20) }, dependsOn: [] });
  return { vms: { a: { cpu: 1, memory: 1, running: true, mark, outputs: { url: 'hunter2' + Math.random() } } } };
}`;

const SCRIPT = `
const { LiveFleet } = await import(process.argv[2] + 'dist/src/workspace/live-fleet.js');
const { openModel } = await import(process.argv[2] + 'dist/src/workspace/open.js');
const patience = { observeMs: 600000, stepMs: 0, effectMs: 0, retries: 0 };
const options = { patience, assumeEmpty: [], signal: new AbortController().signal };
const live = async () => new LiveFleet(await openModel('.', {}), options);
const [lasting, heaps] = [await live(), []];
for (let round = 1; round <= 10000; round++) {
  const { vms } = await (round % 50 === 0 ? await live() : lasting).observe();
  if (!vms.get('a').outputs.url.startsWith('(secret)')) throw new Error('not masked');
  // The cache of marks has been emptied and is as full again.
  if (round === 1500 || round === 9860) heaps.push((gc(), process.memoryUsage().heapUsed));
}
console.log(heaps[1] - heaps[0]);`;

test('memory is flat over 10,000 observations', async () => {
  const providers = { lab: { type: './p.mjs', settings: { token: { secret: { env: 'TOKEN' } } } } };
  const fleet = { name: 'shop', providers, hosts: { h: { count: 2, cpu: 1, memory: 1024 } }, vms: {} };
  const cwd = folderWith({
    'p.mjs': pluginWith({ methods: METHODS }),
    'fleet.json': JSON.stringify(fleet),
    'rounds.mjs': SCRIPT,
  });
  const args = ['--expose-gc', 'rounds.mjs', ROOT];
  const { stdout, stderr } = await execa(process.execPath, args, { cwd, env: { TOKEN: 'hunter2' } });
  expect(stderr).toBe('');
  expect(Number(stdout)).toBeLessThan(1_000_000);
});
