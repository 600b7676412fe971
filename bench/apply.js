// How `sf apply` grows with the fleet, when the provider takes no time.
import { copyFileSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sideBySide } from './measure.js';

const CLI = fileURLToPath(new URL('../bin/run.js', import.meta.url));
const PROVIDER = new URL('instant-provider.js', import.meta.url);

const SIZES = [300, 3000];
const MOST_GROWTH = 12;

const SHAPES = [
  { name: '30 VMs a host', hostsFor: (vms) => vms / 30 },
  { name: '10 hosts', hostsFor: () => 10 },
  { name: '1 host', hostsFor: () => 1 },
];

function contenderFor(vms, hosts, folder) {
  const model = join(folder, `apply-${vms}-${hosts}.json`);
  const fleet = {
    name: 'bench',
    providers: { instant: { type: './instant.mjs' } },
    hosts: { h: { count: hosts, cpu: vms, memory: `${vms}GiB` } },
    vms: { vm: { count: vms, cpu: 1, memory: '1GiB' } },
  };
  writeFileSync(model, JSON.stringify(fleet));
  return {
    // The provider forgets its VMs, so each run needs state of its own.
    get args() {
      return [CLI, 'apply', model, '-y', '--json', '--state', mkdtempSync(join(folder, 'state-'))];
    },
    output: `${model}.out`,
  };
}

export async function apply({ folder, rounds }) {
  copyFileSync(PROVIDER, join(folder, 'instant.mjs'));
  const rows = [];
  for (const { name, hostsFor } of SHAPES) {
    const contenders = SIZES.map((vms) => contenderFor(vms, hostsFor(vms), folder));
    const [small, large] = await sideBySide(contenders, rounds);
    contenders.forEach(({ output }, index) => {
      const { done } = JSON.parse(readFileSync(output, 'utf8')).result;
      if (done.length !== SIZES[index]) throw new Error(`sf created ${done.length} VMs of ${SIZES[index]}`);
    });
    rows.push({ name, small, large, growth: large.seconds / small.seconds });
  }
  return {
    table: rows.map(({ name, small, large, growth }) => ({
      Fleet: name,
      '300 VMs (s)': small.seconds.toFixed(2),
      '3,000 VMs (s)': large.seconds.toFixed(2),
      Growth: growth.toFixed(1),
      'Peak (MiB)': large.peakMiB.toFixed(0),
    })),
    targets: rows.map(({ name, growth }) => ({
      what: `${name}: 3,000 VMs, times 300`,
      value: growth,
      most: MOST_GROWTH,
    })),
  };
}
