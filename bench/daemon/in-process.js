// What the measured processes share: the model with its provider on their own thread, and a clock that leaves that out.
import { join } from 'node:path';
import { DEFAULT_PATIENCE, languageOptions, timeLimitOf } from '../../dist/src/commands/shared/flags.js';
import { loadModel } from '../../dist/src/model/index.js';
import { PROVIDER_TYPE } from './model.js';

export const OPTIONS = {
  state: undefined,
  assumeEmpty: [],
  patience: DEFAULT_PATIENCE,
  timeLimitSeconds: timeLimitOf({}),
};

export function loaderFor(folder, platform) {
  const builtIn = new Map([[PROVIDER_TYPE, { apiVersion: 1, open: () => platform.open() }]]);
  return (files) => loadModel(join(folder, 'fleet.sf'), languageOptions({}), builtIn, files);
}

/** In milliseconds. `cpu` is that of all threads, so it has the collector's and the compiler's too. */
export async function timed(platform, work) {
  const [providerStart, cpuStart, start] = [platform.milliseconds, process.cpuUsage(), performance.now()];
  const result = await work();
  const [wall, { user, system }] = [performance.now() - start, process.cpuUsage(cpuStart)];
  const provider = platform.milliseconds - providerStart;
  return { result, cpu: (user + system) / 1000 - provider, wall: wall - provider, provider };
}
