// Checks the plugin against what sf relies on. Run it with `npm test`.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { providerContract } from 'smartfrog/testing';
import provider from './provider.js';

const root = mkdtempSync(join(tmpdir(), 'provider-'));
after(() => rmSync(root, { recursive: true }));

const checks = providerContract(provider, {
  settings: { root },
  hosts: [{ name: 'h1' }, { name: 'h2' }],
  vmSettings: { image: 'debian-12' },
  changedVmSettings: { image: 'debian-13' },
  timeoutSeconds: 5,
  stop(host, vm) {
    const file = join(root, host, `${vm}.json`);
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), running: false }));
  },
});

for (const { name, run } of checks) test(name, run);
