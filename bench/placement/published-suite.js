// `sf plan --json` on BtrPlace's published instances, which are kept outside the project.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { sideBySide } from '../measure.js';
import {
  count,
  hasPlacement,
  LONG_SECONDS,
  planner,
  planOf,
  scoreText,
  statusTarget,
  timeColumns,
  yardstick,
} from './runs.js';

const USUAL_FOLDER = fileURLToPath(new URL('../../../shared/fleets/published', import.meta.url));
const LARGE_HOSTS = 5000;
const MOST_TIMES_YARDSTICK = 8;

const unpacked = (file) => (existsSync(file) ? readFileSync(file) : gunzipSync(readFileSync(`${file}.gz`)));

async function measureInstance(name, source, { folder, rounds }) {
  const [model, snapshot, expected] = ['model', 'current', 'expect'].map((part) =>
    unpacked(join(source, `${part}.json`)),
  );
  const files = { model: join(folder, 'published.json'), snapshot: join(folder, 'published.snapshot.json') };
  writeFileSync(files.model, model);
  writeFileSync(files.snapshot, snapshot);
  const [sf, baseline] = await sideBySide([planner(files), yardstick(files)], rounds, LONG_SECONDS);
  const [hosts, vms, rules] = ['hosts', 'vms', 'rules'].map((key) => Object.keys(JSON.parse(model)[key] ?? {}).length);
  return { name, hosts, vms, rules, expected: JSON.parse(expected), plan: planOf(planner(files)), sf, baseline };
}

function targetsOf({ name, hosts, expected: { status, lowerBound = 0 }, plan, sf, baseline }) {
  const targets = [statusTarget(name, plan, status === 'infeasible')];
  if (hasPlacement(plan)) {
    const { migrations } = plan.score;
    // A higher bound of our own is as good, and fewer migrations than the known bound would be a wrong plan.
    targets.push({
      what: `${name}: migrations`,
      value: migrations,
      oneOf: [Math.max(lowerBound, plan.bound.migrations)],
    });
  }
  if (hosts >= LARGE_HOSTS)
    targets.push({
      what: `${name}: times the yardstick`,
      value: sf.seconds / baseline.seconds,
      most: MOST_TIMES_YARDSTICK,
    });
  return targets;
}

export async function published({ instances = USUAL_FOLDER, ...settings }) {
  const entries = existsSync(instances) ? readdirSync(instances).sort() : [];
  const runs = [];
  for (const name of entries.filter((entry) => existsSync(join(instances, entry, 'expect.json'))))
    runs.push(await measureInstance(name, join(instances, name), settings));
  if (runs.length === 0)
    return {
      missing: [
        `The published instances were not run, because ${instances} has none; \`--published\` names their folder.`,
      ],
    };
  return {
    table: runs.map(({ name, hosts, vms, rules, expected, plan, sf, baseline }) => ({
      Instance: `\`${name}\``,
      Hosts: count(hosts),
      VMs: count(vms),
      Rules: count(rules),
      Status: plan.status,
      Migrations: scoreText(plan.score),
      Bound: scoreText(plan.bound),
      'Known bound': count(expected.lowerBound),
      ...timeColumns(sf, baseline),
    })),
    targets: runs.flatMap(targetsOf),
  };
}
