// `node cold.js FOLDER` makes the calls of `sf plan` once, after all code is loaded, and prints what they took.
import '../../dist/src/model/smartfrog/index.js';
import { asItStands } from '../../dist/src/workspace/current-model.js';
import { LiveFleet } from '../../dist/src/workspace/live-fleet.js';
import { proposePlan } from '../../dist/src/workspace/planning.js';
import { loaderFor, OPTIONS, timed } from './in-process.js';
import { Platform } from './platform.js';

const [folder] = process.argv.slice(2);
const platform = new Platform(folder);
platform.prepare(false);

const { result: base, ...loading } = await timed(platform, () => loaderFor(folder, platform)());
const { result: model, ...overriding } = await timed(platform, () => asItStands(base, OPTIONS));
const { result: proposal, ...planning } = await timed(platform, async () =>
  proposePlan(model, await new LiveFleet(model, OPTIONS).observe(), OPTIONS),
);
if (proposal.outcome.steps?.length !== 0) throw new Error('the cold plan is not empty');
console.log(JSON.stringify({ loading, overriding, planning }));
