import { randomUUID } from 'node:crypto';
import { accessSync, constants, existsSync, realpathSync, statSync, unlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { causeOf, displayPath, Failure } from '../../diagnostics/index.js';
import type { Snapshot } from '../../fleet/index.js';
import { DEFAULT_MODEL_FILES, type Model } from '../../model/index.js';
import { encodePlan, MAX_PLAN_MIB } from '../../plan/file/format.js';
import { kindOfPlanAt } from '../../plan/file/recognise.js';
import type { Plan } from '../../plan/index.js';
import { replaceFile } from '../../state/file/disk.js';
import { placeOfModel, placeOfState } from './places.js';

interface Planned {
  readonly model: Model;
  readonly snapshot: Snapshot;
  readonly plan: Plan;
  /** As `--state` gave it. */
  readonly state: string | undefined;
  readonly assumeEmpty: readonly string[] | undefined;
}

function refusal(file: string, why: unknown, hint = 'give `--out` another file'): Failure {
  if (why instanceof Failure) return why;
  return Failure.of(`cannot save the plan as ${displayPath(resolve(file))}: ${causeOf(why)}`, { hint });
}

/**
 * Removes an earlier plan at once, so that a run that fails leaves none for the next command to apply. Returns the way
 * to save the new one, whole or not at all.
 */
export function prepareToSave(file: string): (planned: Planned) => Promise<{ id: string; file: string }> {
  const path = makeWayForPlan(file);
  return async (planned) => ({ id: await savePlan(path, planned), file: displayPath(resolve(file)) });
}

/** Refuses any file but a saved plan or an empty one, such as `mktemp` makes. Returns its path without symbolic links. */
function makeWayForPlan(file: string): string {
  try {
    if (DEFAULT_MODEL_FILES.includes(basename(file))) throw refusal(file, 'that is the name of a model');
    if (/[/\\]$/.test(file)) throw refusal(file, 'that is the name of a folder');
    const stats = statSync(resolve(file), { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw refusal(file, stats.isDirectory() ? 'it is a folder' : 'it is no regular file');
    if (!existsSync(dirname(file))) throw refusal(file, 'its folder does not exist', 'create the folder first');
    const path = stats ? realpathSync(file) : join(realpathSync(dirname(file)), basename(file));
    accessSync(dirname(path), constants.W_OK);
    if (!stats?.size) return path;
    if (kindOfPlanAt(path) !== 'saved')
      throw refusal(file, 'it exists, and is not a saved plan', 'give `--out` another file, or remove this one');
    unlinkSync(path);
    return path;
  } catch (thrown) {
    throw refusal(file, thrown);
  }
}

/** Returns the plan's id. */
async function savePlan(file: string, { model, snapshot, plan, state, assumeEmpty }: Planned): Promise<string> {
  // A solve is long enough for another file to have come.
  const path = makeWayForPlan(file);
  const id = randomUUID();
  const text = encodePlan({
    id,
    savedAt: new Date().toISOString(),
    model: placeOfModel(model, dirname(path)),
    state: placeOfState(state, model.directory),
    assumeEmpty,
    plan,
    fleet: model.fleet,
    snapshot,
  });
  if (Buffer.byteLength(text) > MAX_PLAN_MIB * 2 ** 20)
    throw refusal(file, `it would be larger than the limit of ${MAX_PLAN_MIB} MiB`, 'apply the model itself');
  await replaceFile(path, text).catch((thrown: unknown) => {
    throw refusal(file, thrown);
  });
  return id;
}
