import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pluginWith } from '../support/plugins.js';
import { project } from '../support/project.js';

test('a saved plan has the foreign VMs, and not the settings that their provider reports', async () => {
  const legacy = { cpu: 1, memory: 1024, running: true, settings: { password: 'hunter2' } };
  const { ok, path } = project({
    'p.mjs': pluginWith({ methods: `observe: () => (${JSON.stringify({ vms: { legacy } })})` }),
    'fleet.yaml': {
      name: 'shop',
      providers: { lab: { type: './p.mjs' } },
      hosts: { h: { cpu: 4, memory: '4GiB' } },
      vms: {},
    },
  });
  await ok('plan', '--out', 'a.plan');
  const saved = readFileSync(path('a.plan'), 'utf8');
  expect(saved).toContain('legacy');
  expect(saved).not.toContain('hunter2');
});
