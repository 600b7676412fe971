import { Failure, inOneLine, listed, quoted } from '../diagnostics/index.js';
import type { LoadedModel } from '../model/index.js';
import { doubledError } from '../plan/index.js';
import { judgeBalance } from '../policy/balance/index.js';
import { movesOfLastHour } from '../policy/pacing.js';
import { mend, needsMending, Overtaken } from './acting.js';
import type { Context, Tally } from './context.js';
import { converge, doWithoutPlan, type Turns } from './converging.js';
import { fence, hostsToFence } from './fencing.js';
import { judge } from './judging.js';
import { courseOf, Surveyor, type Situation } from './survey.js';

/** How often one round starts again because the fleet has changed under it. */
const MOST_RESTARTS = 3;

interface Progress extends Tally {
  readonly round: number;
  hasMended: boolean;
  hasFenced: boolean;
}

/** The work of the daemon that leads: observe, judge the guards, heal, plan, apply. */
export class Rounds {
  readonly #surveyors = new Map<LoadedModel, Surveyor>();

  constructor(private readonly context: Context) {}

  async run(round: number): Promise<Tally> {
    const { chronicle, deployment, options } = this.context;
    const progress: Progress = { round, hasActed: false, failures: [], hasMended: false, hasFenced: false };
    for (let restarts = 0; ;) {
      try {
        if (await this.#pass(progress)) break;
      } catch (thrown) {
        if (!(thrown instanceof Overtaken)) throw thrown;
        if (++restarts > MOST_RESTARTS)
          throw Failure.of(`the fleet keeps changing while it is planned: ${thrown.message}`);
        await deployment.refresh(options.stop);
      }
    }
    chronicle.closeMatters();
    return progress;
  }

  /** So that what is shown between rounds is what the last one has left. */
  async lookAgain(round: number): Promise<void> {
    this.context.board.surveyed(await this.#survey(this.context.deployment.inForce, round));
  }

  forget(): void {
    this.#surveyors.clear();
  }

  /** False if it has changed the fleet, and the rest must start from a new look. */
  async #pass(progress: Progress): Promise<boolean> {
    const { context } = this;
    const { dryRun } = context.options;
    const situation = await this.#situation(progress.round);
    context.board.surveyed(situation);
    const turns = this.#judge(situation);
    if (!dryRun && !progress.hasMended && needsMending(situation.snapshot)) {
      await mend(situation, progress, context);
      progress.hasMended = true;
      return false;
    }
    const { doubled = [] } = situation.snapshot;
    if (doubled.length > 0) {
      await doWithoutPlan(inOneLine(new Failure(doubled.map(doubledError))), situation, progress, context);
      return true;
    }

    const evacuees = await hostsToFence(situation, context);
    if (dryRun)
      for (const [host, vms] of evacuees) {
        const message = `would fence ${quoted(host)}, and restart ${listed(vms.map(quoted))} elsewhere`;
        context.chronicle.raise({ topic: 'host', subject: host, outcome: 'held', message });
      }
    else if (evacuees.size > 0 && !progress.hasFenced) {
      await fence(evacuees, situation, progress, context);
      progress.hasFenced = true;
      return false;
    }
    await converge(turns, situation, progress, context);
    return true;
  }

  #judge({ model, world, snapshot }: Situation): Turns {
    const { context } = this;
    const { memory } = context.office;
    const [policies, { balancers }] = [model.dynamics?.policies ?? [], model.automation];
    memory.moves = movesOfLastHour(memory.moves, Date.now());
    const names = new Set([...policies, ...balancers].map(({ name }) => name));
    for (const name of memory.policies.keys()) if (!names.has(name)) memory.policies.delete(name);
    context.board.judging();
    return {
      policies: judge(policies, 'dynamic', (policy) => policy.judge(world), context),
      balancers: judge(balancers, 'balance', (balancer) => judgeBalance(model.fleet, snapshot, balancer), context),
    };
  }

  /** An edit that has no plan is broken too, as long as the model before it has one. */
  async #situation(round: number): Promise<Situation> {
    const { context } = this;
    const { deployment } = context;
    const { latest, inForce } = deployment;
    let situation = await this.#survey(latest, round);
    let why: string | undefined;
    const course = latest === inForce ? undefined : await courseOf(situation, context);
    if (typeof course === 'string') {
      const older = await this.#survey(inForce, round);
      if (typeof (await courseOf(older, context)) !== 'string') [situation, why] = [older, course];
    }
    deployment.putInForce(situation.base, why);
    for (const model of this.#surveyors.keys())
      if (model !== latest && model !== situation.base) this.#surveyors.delete(model);
    return situation;
  }

  #survey(model: LoadedModel, round: number): Promise<Situation> {
    const surveyor = this.#surveyors.get(model) ?? new Surveyor(model, this.context);
    this.#surveyors.set(model, surveyor);
    return surveyor.survey(round);
  }
}
