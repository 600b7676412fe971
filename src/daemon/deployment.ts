// Which version of the model's files is in force.
import { displayPath, Failure, inOneLine, KeptFiles, quoted } from '../diagnostics/index.js';
import type { LoadedModel } from '../model/index.js';
import { pause } from '../provider/index.js';
import type { Chronicle } from './chronicle.js';

/** An editor or a `git pull` writes one file after another, and half of that may be a valid model with fewer VMs. */
const SETTLING_MS = 300;
const MOST_READINGS = 5;

export class Deployment {
  /** The last that was valid. */
  latest: LoadedModel;
  /** An earlier one, while that has a plan and the latest has none. */
  inForce: LoadedModel;
  loaded = new Date();
  /** Why the files, as they are now, are not in force. */
  error: string | undefined;
  #invalid: string | undefined;
  #files: KeptFiles;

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
    }
    this.error = this.#invalid;
  }

  /** `why` is given if `model` is in force only because the latest has no plan. */
  putInForce(model: LoadedModel, why: string | undefined): void {
    const subject = displayPath(model.path);
    this.error ??= why;
    if (this.error !== undefined) {
      const message = `the last good model stays in force: ${this.error}`;
      this.chronicle.raise({ topic: 'model', subject, outcome: 'refused', message });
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
    const { name } = this.latest.fleet;
    if (typeof outcome === 'string') this.#invalid = outcome;
    // Its state, its lock and the marks on its VMs all go by the name.
    else if (outcome.fleet.name !== name)
      this.#invalid = `the fleet ${quoted(name)} is called ${quoted(outcome.fleet.name)} now (to run that fleet, restart the daemon)`;
    else [this.latest, this.#invalid] = [outcome, undefined];
  }
}
