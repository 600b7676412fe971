// `sf eval --json` against a bare `node` that only parses the finished JSON and prints it again.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { estate, linkChain, prototypeChain } from './language-models.js';
import { sideBySide } from './measure.js';

const CLI = fileURLToPath(new URL('../bin/run.js', import.meta.url));
const REPRINT = `console.log(JSON.stringify(JSON.parse(fs.readFileSync(process.argv[1], 'utf8')), null, 2))`;

const USUAL_SIZE = 30_000;
const MOST_TIMES_BASELINE = 8;
const MOST_MIB = 512;
const GROWTH = 10;

const MODELS = [
  { name: 'estate', generate: estate, sizes: [USUAL_SIZE / GROWTH, USUAL_SIZE, USUAL_SIZE * GROWTH] },
  { name: 'chain of links', generate: linkChain, sizes: [10_000, 10_000 * GROWTH] },
  { name: 'chain of prototypes', generate: prototypeChain, sizes: [10_000, 10_000 * GROWTH] },
];

function contendersFor(generate, size, folder) {
  const [model, json, output, reprinted] = ['sf', 'json', 'out', 'again'].map((end) => join(folder, `${size}.${end}`));
  const { text, result } = generate(size);
  writeFileSync(model, text);
  writeFileSync(json, JSON.stringify(result, null, 2));
  return [
    { args: [CLI, 'eval', model, '--json'], output },
    { args: ['-e', REPRINT, json], output: reprinted },
  ];
}

async function measureModel({ name, generate, sizes }, { folder, rounds }) {
  const pairs = sizes.map((size) => contendersFor(generate, size, folder));
  const measured = await sideBySide(pairs.flat(), rounds);
  return sizes.map((size, index) => {
    const [ours, theirs] = pairs[index].map(({ output }) => readFileSync(output));
    if (!ours.equals(theirs)) throw new Error(`sf gave a wrong result for the ${name} of ${size} components`);
    const [sf, baseline, smaller] = [measured[2 * index], measured[2 * index + 1], measured[2 * index - 2]];
    return {
      name,
      size,
      sf,
      baseline,
      ratio: sf.seconds / baseline.seconds,
      growth: smaller && sf.seconds / smaller.seconds,
    };
  });
}

function targetsOf({ name, size, sf, ratio, growth }) {
  const model = `${name}, ${size.toLocaleString('en')}`;
  const usual = [
    { what: `${model}: times the baseline`, value: ratio, most: MOST_TIMES_BASELINE },
    { what: `${model}: peak MiB`, value: sf.peakMiB, most: MOST_MIB },
  ];
  return [
    ...(size === USUAL_SIZE ? usual : []),
    ...(growth ? [{ what: `${model}: times a tenth of it`, value: growth, most: GROWTH }] : []),
  ];
}

export async function language(settings) {
  const rows = [];
  for (const model of MODELS) rows.push(...(await measureModel(model, settings)));
  return {
    table: rows.map(({ name, size, sf, baseline, ratio, growth }) => ({
      Model: name,
      Components: size.toLocaleString('en'),
      '`sf` (s)': sf.seconds.toFixed(2),
      'Baseline (s)': baseline.seconds.toFixed(2),
      Ratio: ratio.toFixed(1),
      Growth: growth?.toFixed(1) ?? '',
      'Peak (MiB)': sf.peakMiB.toFixed(0),
    })),
    targets: rows.flatMap(targetsOf),
  };
}
