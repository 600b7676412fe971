import { expect, test } from 'vitest';
import { startDaemon } from '../support/daemon.js';
import { pluginWith } from '../support/plugins.js';
import { project } from '../support/project.js';

const WARNINGS = ['`h0`, `h1` and `h3`: there is no KVM', '`h2`: \uFFFD[2J (secret) expires'];

function warned() {
  const texts = ['there is no KVM', 'there is no KVM\n', '\x1b[2J hunter2 expires', 'there is no KVM', ''];
  const methods = `observe: ({ host }) => ({ vms: {}, warning: ${JSON.stringify(texts)}[host.name[1]] })`;
  const fleet = {
    name: 'shop',
    providers: { lab: { type: './p.mjs', settings: { token: { secret: { file: 'token' } } } } },
    hosts: { h: { count: 5, cpu: 4, memory: '4GiB' } },
    vms: {},
  };
  return project({ 'fleet.yaml': fleet, 'p.mjs': pluginWith({ methods }), token: 'hunter2' });
}

test('status, apply and a plan from a snapshot show one warning for the hosts that have the same text', async () => {
  const { sf, write } = warned();
  const status = await sf('status', '--json');
  write('now.json', status.stdout);
  for (const { exitCode, stderr } of [status, await sf('apply', '-y'), await sf('plan', '--from', 'now.json')])
    expect([exitCode, stderr.match(/(?<=^warning: ).*/gm)]).toEqual([0, WARNINGS]);
});

test('the daemon logs it once', async () => {
  const daemon = startDaemon(warned(), '--listen', '0');
  await daemon.rounds(2);
  expect(daemon.log().flatMap(({ event, msg }) => (event === 'warning' ? msg : []))).toEqual(WARNINGS);
});
