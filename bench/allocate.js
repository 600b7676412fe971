// `sf eval --json` on models that call `allocate`, beside a `node` that does nothing.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generate, isValid } from './allocate-models.js';
import { sideBySide } from './measure.js';

const CLI = fileURLToPath(new URL('../bin/run.js', import.meta.url));
const MOST_SECONDS = 2;

const MODELS = {
  'uniform needs': { shape: 'uniform', positions: 1, load: 0.85 },
  'large consumers last': { shape: 'a few large', positions: 2, load: 0.85, largeLast: true },
  'opposed needs': { shape: 'opposed', positions: 4, load: 0.85, largeLast: true },
  'unequal, with groups and pins': { shape: 'flavours', positions: 3, load: 0.85, unequal: true, rules: true },
  'nearly full': { shape: 'opposed', positions: 4, load: 0.95, largeLast: true, rules: true },
};

function modelText({ capacities, needs, together = [], apart = [], pinned = [] }) {
  const named = (groups) => groups.map((group) => group.map((vm) => `vm${vm}`));
  const attributes = {
    hosts: capacities.map((_, host) => `h${host}`),
    capacities,
    vms: needs.map((_, vm) => `vm${vm}`),
    needs,
    together: named(together),
    apart: named(apart),
    pinned: pinned.map(([vm, host]) => [`vm${vm}`, `h${host}`]),
  };
  return `#include "/org/smartfrog/functions.sf"
sfConfig extends Constraint {
${Object.entries(attributes)
  .map(([name, value]) => `  ${name} ${JSON.stringify(value)};`)
  .join('\n')}
  placed VAR;
  [sfConstraint] -- "allocate(hosts, capacities, vms, needs, placed, together, apart, pinned)";
}
`;
}

export async function allocate({ folder, rounds }) {
  const cases = Object.entries(MODELS).map(([name, traits], index) => {
    const [model, output] = ['sf', 'out'].map((end) => join(folder, `allocate-${index}.${end}`));
    const problem = generate(traits);
    writeFileSync(model, modelText(problem));
    return { name, traits, problem, args: [CLI, 'eval', model, '--json'], output };
  });
  const idle = { args: ['-e', '0'], output: join(folder, 'idle.out') };
  const [baseline, ...measured] = await sideBySide([idle, ...cases], rounds);
  for (const { name, problem, output } of cases) {
    const placed = JSON.parse(readFileSync(output, 'utf8')).placed.map((host) => Number(host.slice(1)));
    if (!isValid(problem, placed)) throw new Error(`sf gave a wrong allocation for ${name}`);
  }
  return {
    table: cases.map(({ name, traits }, index) => ({
      '2,000 consumers on 200 providers': name,
      Positions: String(traits.positions),
      Load: `${Math.round(traits.load * 100)}%`,
      '`sf` (s)': measured[index].seconds.toFixed(2),
      '`node -e 0` (s)': baseline.seconds.toFixed(2),
      'Peak (MiB)': measured[index].peakMiB.toFixed(0),
    })),
    targets: cases.map(({ name }, index) => ({
      what: `allocate, ${name}: seconds`,
      value: measured[index].seconds,
      most: MOST_SECONDS,
    })),
  };
}
