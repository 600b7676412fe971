import type { Span } from '../diagnostics/index.js';
import type { Fleet, GoalRule } from '../fleet/index.js';
import { consult, createEngine, Halted, hasFiniteDomain, label, operandsOf } from '../logic/index.js';
import { Query, Reader, Struct, Trail, type Engine, type Natives, type Term, type Var } from '../logic/index.js';
import { textOfGoal } from './goal-text.js';
import { HostTable } from './host-table.js';
import { hostNatives, labelNatives } from './natives.js';
import { indicatorOf, partsOf, variablesIn } from './vocabulary.js';
import { Word, Words } from './words.js';

export interface Conjunct {
  readonly term: Term;
  readonly span: Span | undefined;
}

/** Stands for the host of a VM that has none. */
export const UNPLACED = -1;
export const LOADERS = ['source/1', 'add_path/1'];

const CHANGES_STATE = /\b(assert[az]?|retract(all)?|(nb_)?setval|incval|decval)\b/;
const COMMENT_LINE = /^\s*%.*/gm;

/** Loads the files that were read with the model, each where it was asked for then. */
function replayOf({ sources }: GoalRule): Natives {
  const waiting = [...sources];
  const source = (engine: Engine): boolean => {
    const [askedAt, { place }] = [waiting[0]?.includedAt, engine];
    if (waiting.length === 0 || askedAt?.file.path !== place?.file.path || askedAt?.start !== place?.start) return true;
    const file = waiting.shift()!;
    return consult(engine, { text: file.text, locate: (start, end) => ({ file, start, end }) });
  };
  return { 'source/1': source, 'add_path/1': () => true };
}

export function misplacedLoader(span?: Span): Halted {
  const hint = 'make it a goal of its own, outside any brackets, condition or predicate';
  return new Halted('a rule loads its files once, before any host is known', hint, span);
}

/** A rule's goals, read and ready to run. Reading and running both throw GoalErrors. */
export class Program {
  readonly engine: Engine;
  readonly table: HostTable;
  readonly words: Words;
  /** By member of the rule. */
  readonly hostVariables: readonly Var[];
  readonly variables = new Map<string, Var>();
  /** Without those that load files. */
  readonly conjuncts: Conjunct[] = [];
  /** It may look up a VM's host by a name that is known only when it runs. */
  readonly asksByName: boolean;
  /** One goal may change what another means. */
  readonly changesState: boolean;

  constructor(fleet: Fleet, rule: GoalRule, loaders = replayOf(rule)) {
    this.engine = createEngine({ trail: new Trail(), output: () => undefined, maxSteps: rule.maxSteps });
    this.table = HostTable.of(fleet);
    this.words = new Words(fleet, rule);
    this.hostVariables = [...this.words.hostVariables.values()];
    const { database } = this.engine;
    database.addNatives({ ...labelNatives(this.table), ...loaders });
    for (const goal of rule.goals) this.#read(goal);
    const refuse = (): never => {
      throw misplacedLoader();
    };
    database.addNatives(Object.fromEntries(LOADERS.map((loader) => [loader, refuse])));
    this.engine.hasSideEffects = false;

    const names = this.conjuncts.flatMap(({ term }) =>
      [...partsOf(term)].map((part) => (part instanceof Struct ? part.name : part)),
    );
    const texts = [
      ...names.filter((name) => typeof name === 'string'),
      ...rule.sources.map(({ text }) => text.replace(COMMENT_LINE, '')),
    ];
    this.changesState = texts.some((text) => CHANGES_STATE.test(text));
    this.asksByName = texts.some((text) => /\bhost\b/.test(text)) && !database.find('host', 2);
    if (this.asksByName) database.addNatives(hostNatives(this.table, this.words.hostVariables));
  }

  #read(goal: GoalRule['goals'][number]): void {
    const source = textOfGoal(goal);
    const word = (name: string, start: number, end: number): Term => new Word(source.locate?.(start, end), name);
    const whole = new Reader(source, this.engine.operators, { variables: this.variables, word }).goal();
    for (const { term: written, span } of operandsOf(',', whole.term, whole.span)) {
      const term = this.words.resolve(written, span);
      if (LOADERS.includes(indicatorOf(term))) new Query(this.engine, [{ goal: term, span }]).next();
      else if (term !== true) this.conjuncts.push({ term, span });
    }
  }

  /** No loaded file has given the goal a meaning of its own. */
  isStandard({ name, args }: Struct): boolean {
    const procedure = this.engine.database.find(name, args.length);
    return !procedure || procedure.native !== undefined;
  }

  /** The meaning of the rule: whether all its goals have a solution on these hosts, with every variable settled. */
  holds(hosts: ArrayLike<number>): boolean {
    return this.#run(this.conjuncts, hosts, () => this.#settle());
  }

  /** Whether some of the goals succeed. What they leave waiting is not looked into. */
  succeeds(conjuncts: readonly Conjunct[], hosts: ArrayLike<number>): boolean {
    return this.#run(conjuncts, hosts, () => true);
  }

  #run(conjuncts: readonly Conjunct[], hosts: ArrayLike<number>, last: () => boolean): boolean {
    const { engine, table } = this;
    // As one conjunction, so that a cut reaches back over all of them.
    const goal = conjuncts.reduceRight<Term>(
      (rest, { term, span }) => new Struct(',', [term, rest], span && { ...span, parts: [span, span] }),
      true,
    );
    const start = engine.trail.mark();
    const query = new Query(engine, [goal, last]);
    try {
      this.hostVariables.forEach((variable, member) => {
        if (hosts[member] !== UNPLACED) engine.bind(variable, table.names[hosts[member]!]!);
      });
      return query.next();
    } finally {
      query.close();
      engine.trail.undo(start);
      engine.trail.commit(start);
    }
  }

  #settle(): boolean {
    const { engine } = this;
    const waiting = engine.constrainedVariables();
    const finite = waiting.filter(hasFiniteDomain);
    if (finite.length > 0)
      return engine.run(
        () => label(engine, finite),
        () => this.#settle(),
      );
    if (waiting.length === 0) return true;
    const [name, variable] = [...this.variables].find(([, one]) => waiting.includes(one)) ?? [];
    const message = `${name === undefined ? 'a variable' : `\`${name}\``} has no value and no finite range, so goals are left undecided`;
    throw new Halted(
      message,
      'check its spelling, or give it a range, as in `X :: 1..10`',
      variable && this.spanOf(variable),
    );
  }

  /** Of the first goal that names it. */
  spanOf(variable: Var): Span | undefined {
    return this.conjuncts.find(({ term }) => variablesIn(term).includes(variable))?.span;
  }
}
