import type { Machine } from '../link/machine.js';
import { Planned, withValues, type Stage } from '../link/stage.js';
import { NO_TAGS, type Attribute } from '../tree/component.js';
import { joined, type Influence } from '../tree/influence.js';
import { TrailedList } from './trailed-list.js';

/** Work beside the link phase's walk. */
export interface Job {
  readonly about: Attribute;
  /** The choices without which it would not exist. */
  readonly influence: Influence | undefined;
  readonly needs: Stage['needs'];
  readonly next: Stage['next'];
}

interface Entry {
  readonly job: Job;
  /** Written through the trail. */
  started: boolean;
}

/** Jobs run as early as they can without making the link phase run any constraint out of its turn. */
export class Waiting {
  private readonly all: TrailedList<Entry>;
  private readonly ready: TrailedList<Entry>;
  private readonly blocked = new WeakMap<Attribute, TrailedList<Entry>>();

  /** `start` is given the attribute whose evaluation does a job. */
  constructor(
    private readonly machine: Machine,
    private readonly start: (attribute: Attribute) => void,
  ) {
    this.all = new TrailedList(machine.trail);
    this.ready = new TrailedList(machine.trail);
  }

  add(job: Job): void {
    const entry = { job, started: false };
    this.all.push(entry);
    this.ready.push(entry);
  }

  wake(evaluated: Attribute): void {
    for (const entry of this.blocked.get(evaluated)?.takeAll() ?? []) this.ready.push(entry);
  }

  /** False if none can run yet. */
  startReady(): boolean {
    for (let entry = this.ready.take(); entry; entry = this.ready.take()) {
      if (entry.started) continue;
      const blocker = this.machine.blockerOf(entry.job.needs);
      if (!blocker) return this.begin(entry);
      let waiting = this.blocked.get(blocker);
      if (!waiting) this.blocked.set(blocker, (waiting = new TrailedList(this.machine.trail)));
      waiting.push(entry);
    }
    return false;
  }

  /** At the end of the walk, a job evaluates whatever it still needs. */
  startAny(): boolean {
    for (let entry = this.all.take(); entry; entry = this.all.take()) if (!entry.started) return this.begin(entry);
    return false;
  }

  private begin(entry: Entry): true {
    const { about, influence, needs, next } = entry.job;
    this.machine.trail.set(entry, 'started', true);
    const attribute = new Planned(about.owner, about.declared, NO_TAGS, null, () => withValues('surface', needs, next));
    attribute.influence = joined(attribute.influence, influence);
    this.start(attribute);
    return true;
  }
}
