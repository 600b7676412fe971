import { groupBy } from '../collections/index.js';
import { Failure, listed, quoted, type Note } from '../diagnostics/index.js';
import { isReachable, type Fleet, type GoalRule, type Relation, type Snapshot } from '../fleet/index.js';
import { notesOnComputed } from '../language/constraints/goal-text.js';
import { GoalError } from '../logic/index.js';
import { Program, UNPLACED } from './program.js';
import { Trial } from './trial.js';

const ANSWERS_KEPT = 100_000;
/** Each search for the hosts of absent VMs starts afresh with the next, and with the VMs that were hardest. */
const STEPS_FOR_ABSENT = [1000, 4000, 16_000];

/**
 * A VM on an unreachable host counts where it is. But if the rule then cannot hold, wherever the others go, only its
 * own move could mend that, and it is excused: it counts as absent.
 */
export function relationAmong(
  fleet: Fleet,
  snapshot: Snapshot,
  rule: GoalRule,
  haveHost: (vm: string) => boolean,
): Relation {
  const judge = new Judge(fleet, rule);
  const stuck = rule.vms.map((vm) => {
    const host = snapshot.vms.get(vm)?.host;
    return host === undefined || isReachable(snapshot, host) ? UNPLACED : (judge.positionOf(host) ?? UNPLACED);
  });
  const isExcused = stuck.some((host) => host !== UNPLACED) && !judge.mayHold(stuck);
  const members = rule.vms.flatMap((vm, member) =>
    haveHost(vm) && !(isExcused && stuck[member] !== UNPLACED) ? member : [],
  );
  return new GoalRelation(judge, rule, members);
}

/** Runs a rule's goals on given hosts. A fault in them is a Failure. */
class Judge {
  #program: Program;
  #trial: Trial | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly rule: GoalRule,
  ) {
    this.#program = new Program(fleet, rule);
  }

  /** Without what an earlier run has changed for good. */
  get program(): Program {
    if (this.#program.engine.hasSideEffects) this.#program = new Program(this.fleet, this.rule);
    return this.#program;
  }

  positionOf(host: string): number | undefined {
    return this.#program.table.positions.get(host);
  }

  /** By member. False only if it is proved that no hosts for those that are unplaced make the rule hold. */
  mayHold(hosts: readonly number[]): boolean {
    this.program.engine.renewBudget();
    const absent = hosts.flatMap((host, member) => (host === UNPLACED ? member : []));
    if (absent.length === 0) return this.#holds(hosts);
    const trial = (this.#trial ??= new Trial(this.program));
    const present = hosts.flatMap((host, member) => (host === UNPLACED ? [] : trial.place(member, host)));
    const mayHold = present.every(Boolean) && this.#mayBeCompleted(trial, absent);
    present.forEach(() => trial.lift());
    return mayHold;
  }

  #mayBeCompleted(trial: Trial, absent: number[]): boolean {
    const { kinds, seesSharing } = trial.symmetry;
    const alike = [...groupBy(kinds.keys(), (host) => kinds[host]).values()];
    const failures = trial.hosts.map(() => 0);
    let steps = 0;
    const extend = (depth: number): boolean => {
      const member = absent[depth];
      if (member === undefined) return this.#holdsOrEndsSearch(trial.hosts);
      const taken = new Set(seesSharing ? trial.hosts.filter((host) => host !== UNPLACED) : []);
      const hosts = [...alike.flatMap((some) => some.find((host) => !taken.has(host)) ?? []), ...taken];
      const found = hosts.some((host) => {
        if (!trial.mayPlace(member, host) || --steps < 0) return false;
        const isComplete = trial.place(member, host) && extend(depth + 1);
        trial.lift();
        return isComplete;
      });
      if (!found) failures[member]!++;
      return found;
    };
    for (steps of STEPS_FOR_ABSENT) {
      if (extend(0)) return true;
      if (steps >= 0) return false;
      absent.sort((a, b) => failures[b]! - failures[a]!);
    }
    return true;
  }

  /** The runs of one search share a budget. An error is a fault in the goals only if it comes again with a whole one. */
  #holdsOrEndsSearch(hosts: ArrayLike<number>): boolean {
    try {
      return this.program.holds(hosts);
    } catch (thrown) {
      if (!(thrown instanceof GoalError)) throw thrown;
      this.program.engine.renewBudget();
      this.#holds(hosts);
      return true;
    }
  }

  #holds(hosts: ArrayLike<number>): boolean {
    const { program, rule } = this;
    try {
      return program.holds(hosts);
    } catch (thrown) {
      if (!(thrown instanceof GoalError)) throw thrown;
      const origin = rule.goals[0]?.origin;
      const span = thrown.span ?? origin;
      const places = rule.vms.map((vm, member) => `${quoted(vm)} on ${quoted(program.table.names[hosts[member]!]!)}`);
      const notes: Note[] = [...(span ? notesOnComputed(span) : []), { message: `it was run with ${listed(places)}` }];
      if (span?.file.path !== origin?.file.path) notes.push({ message: 'the rule has its goals here', span: origin });
      throw Failure.of(`rule ${quoted(rule.name)}: ${thrown.message}`, { span, notes, hint: thrown.hint });
    }
  }
}

/** The rule, over the `members` that count. It holds if some hosts for the others would make it hold. */
class GoalRelation implements Relation {
  readonly vms: readonly string[];
  readonly #answers = new Map<string, boolean>();
  #lazyTrial: Trial | undefined;

  constructor(
    private readonly judge: Judge,
    private readonly rule: GoalRule,
    private readonly members: readonly number[],
  ) {
    this.vms = members.map((member) => rule.vms[member]!);
  }

  get #trial(): Trial {
    return (this.#lazyTrial ??= new Trial(this.judge.program));
  }

  get kinds(): Int32Array {
    return this.#trial.symmetry.kinds;
  }

  get seesSharing(): boolean {
    return this.#trial.symmetry.seesSharing;
  }

  holds(hosts: readonly number[]): boolean {
    const key = hosts.join();
    let answer = this.#answers.get(key);
    if (answer !== undefined) return answer;
    const all = this.rule.vms.map(() => UNPLACED);
    this.members.forEach((member, at) => (all[member] = hosts[at]!));
    answer = hosts.length === 0 || this.judge.mayHold(all);
    if (this.#answers.size >= ANSWERS_KEPT) this.#answers.clear();
    this.#answers.set(key, answer);
    return answer;
  }

  mayPlace(member: number, host: number): boolean {
    return this.#trial.mayPlace(this.members[member]!, host);
  }

  place(member: number, host: number): boolean {
    const trial = this.#trial;
    this.judge.program.engine.renewBudget();
    if (!trial.place(this.members[member]!, host)) return false;
    const hosts = this.members.map((each) => trial.hosts[each]!);
    return hosts.includes(UNPLACED) || this.holds(hosts);
  }

  confine(member: number, isAllowed: (host: number) => boolean): boolean {
    return this.#trial.confine(this.members[member]!, isAllowed);
  }

  lift(): void {
    this.#trial.lift();
  }
}
