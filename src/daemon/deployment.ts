// Which version of the model's files is in force.
import { displayPath, Failure, inOneLine, KeptFiles, quoted } from '../diagnostics/index.js';
import type { LoadedModel } from '../model/index.js';
import { pause } from '../provider/index.js';
import type { Chronicle } from './chronicle.js';

/** An editor or a `git pull` writes one file after another, and half of that may be a valid model with fewer VMs. */
const SETTLING_MS = 300;
const PROBATION_MS = 3000;
const MOST_READINGS = 5;
const REFUSAL = 'refused edit';

export class Deployment {
  /** The last that was valid. */
  latest: LoadedModel;
  /** An earlier one, while that has a plan and the latest has none. */
  inForce: LoadedModel;
  loaded = new Date();
  /** Why the files, as they are now, are not in force. */
  error: string | undefined;
  /** The edit is so new that its files may still be being written. */
  isFresh = false;
  #invalid: string | undefined;
  #files: KeptFiles;
  #editedAt = -Infinity;

  constructor(
    first: LoadedModel,
    private readonly load: (files: KeptFiles) => Promise<LoadedModel>,
    private readonly chronicle: Chronicle,
  ) {
    this.latest = this.inForce = first;
    this.#files = first.files;
  }

  isOutdated(): boolean {
    return this.#files.haveChanged();
  }

  async refresh(stop: AbortSignal): Promise<void> {
    for (let readings = 0; this.isOutdated(); readings++) {
      if (readings === MOST_READINGS) throw Failure.of('the files of the model keep changing');
      const files = new KeptFiles();
      const outcome = await this.load(files).catch(inOneLine);
      await pause(SETTLING_MS, stop);
      stop.throwIfAborted();
      if (files.haveChanged()) continue;
      this.#files = files;
      this.#take(outcome);
      this.chronicle.close(REFUSAL);
    }
    this.error = this.#invalid;
    this.isFresh = performance.now() - this.#editedAt < PROBATION_MS;
  }

  /** `why` is given if `model` is in force only because the latest has no plan. */
  putInForce(model: LoadedModel, why: string | undefined): void {
    const subject = displayPath(model.path);
    this.error ??= why;
    if (this.error !== undefined) {
      const message = `the last good model stays in force: ${this.error}`;
      this.chronicle.raise({ topic: 'model', subject, outcome: 'refused', message }, REFUSAL);
    }
    if (this.inForce !== model) {
      this.loaded = new Date();
      this.chronicle.record({ topic: 'model', subject, outcome: 'applied', message: `${subject} was reloaded` });
    }
    this.inForce = model;
  }

  /** For a standby, which must not take over with a model that the leader has long left behind. */
  follow(): void {
    if (this.inForce !== this.latest) [this.inForce, this.loaded] = [this.latest, new Date()];
  }

  #take(outcome: LoadedModel | string): void {
    this.#invalid = typeof outcome === 'string' ? outcome : objectionTo(outcome, this.latest);
    if (typeof outcome !== 'string' && this.#invalid === undefined)
      [this.latest, this.#editedAt] = [outcome, performance.now()];
  }
}

function objectionTo(edited: LoadedModel, before: LoadedModel): string | undefined {
  const [name, oldName] = [edited.fleet.name, before.fleet.name];
  // Its state, its lock and the marks on its VMs all go by the name.
  if (name !== oldName)
    return `the fleet ${quoted(oldName)} is called ${quoted(name)} now (to run that fleet, restart the daemon)`;
  // As it is while `generate > vms.sf` runs.
  const emptied = edited.files.emptiedSince(before.files);
  return emptied && `${displayPath(emptied)} has become empty (if that is meant, put a comment in it)`;
}
