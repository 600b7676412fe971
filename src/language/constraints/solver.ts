import { listed, quoted } from '../../diagnostics/index.js';
import { createEngine, deref, Var, type Engine } from '../../logic/index.js';
import { failuresOf } from '../link/component-frame.js';
import { failed, failedBecause } from '../link/failed.js';
import type { Machine } from '../link/machine.js';
import { afterSolving, inOrder, Planned, type Progress, type Stage } from '../link/stage.js';
import { Attribute, declare, NO_TAGS, type Component } from '../tree/component.js';
import { joined, type Influence } from '../tree/influence.js';
import { attributePath } from '../tree/lineage.js';
import { is, type Failed, type Unknown } from '../tree/value.js';
import { Answers } from './answers.js';
import { completion, stretchesOf } from './completion.js';
import { Grounding } from './ground.js';
import { LogicFiles } from './logic-files.js';
import { Outposts } from './outposts.js';
import { passiveTests } from './passive.js';
import { Variables } from './pending.js';
import { Propositions } from './propositions.js';
import { mayReshape } from './reshaping.js';
import { STEPS } from './run.js';
import { Search } from './search.js';
import { SUBTYPE } from './subtype.js';
import { shortText, type Task } from './task.js';
import { Terms } from './terms.js';
import { TrailedList } from './trailed-list.js';
import { Waiting } from './waiting.js';

/** All that the link phase needs once it has met a constraint, a variable, a proposition or an effect. */
export class Solver {
  readonly engine: Engine;
  readonly terms: Terms;
  readonly search: Search;
  readonly variables: Variables;
  readonly answers: Answers;
  readonly waiting: Waiting;
  readonly propositions: Propositions;
  readonly outposts: Outposts;
  /** Attributes have been put into components that may have been resolved already. */
  hasReshaped = false;
  /** What the walk may never reach, but must be resolved, and free of errors, in the end. */
  private readonly late: TrailedList<Attribute>;
  private readonly progress: { concluded: Attribute | undefined } = { concluded: undefined };
  private review: Grounding;
  private readonly mayReshape: boolean;

  constructor(readonly machine: Machine) {
    const { trail, options } = machine;
    this.mayReshape = !machine.live && mayReshape(machine.root);
    this.engine = createEngine({ trail, output: options.output ?? (() => undefined), maxSteps: options.maxSteps });
    this.engine.database.addNatives({
      ...new LogicFiles(options.files).natives,
      ...passiveTests(this.engine),
      ...SUBTYPE,
      ...STEPS,
    });
    this.late = new TrailedList(trail);
    this.terms = new Terms(machine, this);
    this.search = new Search(machine, this.engine, (attribute) => this.late.push(attribute));
    this.variables = new Variables(this.engine);
    this.answers = new Answers(this.engine, options);
    this.waiting = new Waiting(machine, (attribute) => this.startAside(attribute));
    this.propositions = new Propositions(machine, this);
    this.outposts = new Outposts(machine);
    this.review = new Grounding(machine, this.terms, 'final');
    if (!machine.live) this.propositions.requireAhead();
  }

  /** Before each step of the link phase. True if it has put a frame on top. */
  interject(): boolean {
    this.search.tick();
    // A proposition must hold in the end, so it cannot be tested while what it reads may yet be changed.
    return !this.mayReshape && this.waiting.startReady();
  }

  /** The walk has reached `attribute`. True if it must wait until the variables that name it have values. */
  labelAt(attribute: Attribute): boolean {
    const due = this.variables.takeAt(attribute);
    if (!due?.length) return false;
    const tasks = stretchesOf(due).map((stretch) => () => completion(this, stretch, attribute));
    this.startAside(this.planned(attribute, tasks));
    return true;
  }

  /** Gives an attribute that holds a variable what is known of that by now. */
  refresh(attribute: Attribute): void {
    const { trail } = this.engine;
    for (let { value } = attribute; is('unknown', value);) {
      const known = this.terms.valueOf(value);
      if (known === value) return;
      trail.set(attribute, 'influence', joined(attribute.influence, value.group.whole.influence));
      attribute.settle(trail, (value = known));
    }
  }

  /** The same, at any depth. It gives the variables that have no value yet. */
  unknownsIn(attributes: readonly Attribute[], shallow: boolean): Unknown[] {
    if (attributes.every(({ value }) => typeof value !== 'object')) return [];
    const grounding = new Grounding(this.machine, this.terms, shallow ? 'surface' : 'whole');
    for (const attribute of attributes) grounding.ground(attribute);
    return grounding.unknowns;
  }

  /** `stage` cannot wait, so the variables that can give themselves a value do so now. */
  demand(unknowns: readonly Unknown[], subject: Attribute, stage: Stage): Progress {
    const due = this.variables.takeFor(unknowns);
    if (due.length > 0) return afterSolving(completion(this, due, subject), () => stage);
    const sources = [...new Set(unknowns.map(({ source }) => source))];
    const names = listed(sources.map((source) => quoted(attributePath(source))));
    const notes = sources
      .slice(0, 1)
      .map(({ declared }) => ({ message: 'it is declared here', span: declared.nameSpan }));
    const hint = 'make the variable automatic, or put the constraint that binds it earlier';
    const message = `${quoted(attributePath(subject))} needs the value of ${names}, which has none yet`;
    return failed(
      { message, span: subject.declared.valueSpan, about: subject, explain: () => ({ notes, hint }) },
      true,
    );
  }

  /** Changes the tree, for the top frame. An attribute with another key may take the place of the one with `key`. */
  overwrite(attribute: Attribute, key = attribute.key): void {
    const old = attribute.owner.find(key);
    if (old && failuresOf([old]).length > 0) this.late.push(old);
    this.reshape();
    attribute.owner.overwrite(this.engine.trail, attribute, key);
    this.late.push(attribute);
  }

  /** The top frame changes the tree, or would under other choices. */
  reshape(): void {
    this.hasReshaped = true;
    this.search.note('reshaping', this.search.influenceOnTop());
  }

  /** These values decide which links, components and constraints there are. */
  noteSelecting(influence: Influence | undefined): void {
    this.search.note('selecting', influence);
    if (this.mayReshape) this.search.note('reshaping', influence);
  }

  retry(): void {
    this.review = new Grounding(this.machine, this.terms, 'final');
    this.search.retry();
  }

  /** After the walk: does a little of what is left to do for `attribute`. False when there is none. */
  conclude(attribute: Attribute): boolean {
    const { engine, progress, late } = this;
    if (progress.concluded === attribute) return false;
    for (let next = late.peek(); next; next = late.peek()) {
      if (!this.machine.resolveInside(next)) return true;
      late.take();
    }
    if (this.waiting.startAny() || this.completeTheRest() || this.checkLeftovers(attribute)) return true;
    engine.trail.set(progress, 'concluded', attribute);
    const aside = failuresOf(late.forget());
    const unbound = aside.length + failuresOf([attribute]).length > 0 ? [] : this.variables.unbound();
    this.variables.forget();
    this.review.ground(attribute);
    const failures = [...aside, ...unbound.map(neverBound)];
    if (failures.length > 0) attribute.settle(engine.trail, failedBecause([...failuresOf([attribute]), ...failures]));
    return false;
  }

  private completeTheRest(): boolean {
    const lots = this.variables.takeRest();
    for (const lot of lots) {
      const about = lot[0]?.unknown.source;
      if (about) this.late.push(this.planned(about, [() => completion(this, lot, about)]));
    }
    return lots.length > 0;
  }

  private checkLeftovers(whole: Attribute): boolean {
    const tasks = this.search.leftovers.take();
    if (tasks.length === 0 || failuresOf([whole, ...this.late.all()]).length + this.variables.unbound().length > 0)
      return false;
    for (const task of tasks) this.late.push(this.planned(task.about, [() => task]));
    return true;
  }

  /** A variable may come to stand for it. */
  resolveInTheEnd(component: Component): void {
    if (component.resolution) return;
    this.late.push(
      new Attribute(component.parent ?? component, declare(component.name, component.span), NO_TAGS, component),
    );
  }

  private planned({ owner, declared }: Attribute, tasks: readonly (() => Task)[]): Attribute {
    return new Planned(owner, declared, NO_TAGS, null, () =>
      inOrder(
        tasks,
        (task, next) => afterSolving(task(), next),
        () => null,
      ),
    );
  }

  private startAside(attribute: Attribute): void {
    this.late.push(attribute);
    this.machine.evaluate(attribute);
  }
}

function neverBound({ source, term }: Unknown): Failed {
  const text = shortText(term);
  const state = deref(term) instanceof Var ? `still possible: ${text}` : `so far it is ${text}`;
  const notes = text.startsWith('_') ? [] : [{ message: state }];
  const hint = 'bind it in a goal, give it a default, or make it automatic with `AutoVar` or `[sfConstraintAutoVar]`';
  const message = `the variable ${quoted(attributePath(source))} is never given a value`;
  return failed({ message, span: source.declared.valueSpan, about: source, explain: () => ({ notes, hint }) }, true);
}
