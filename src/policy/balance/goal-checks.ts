import { isReachable, type Fleet, type GoalRule, type Relation, type Snapshot } from '../../fleet/index.js';
import { relationOf } from '../../goals/index.js';

/** For one rule and one VM. Placements that the goals cannot tell apart count once. */
const PLACEMENTS_TRIED = 256;

/** A relation remembers its answers, so it is kept from round to round. */
interface Known {
  readonly fleet: Fleet;
  /** All that it took from the snapshot: which members are missing, and which are out of reach. */
  readonly basis: string;
  readonly relation: Relation;
  /** By kind. */
  readonly alike: readonly (readonly number[])[];
}

const known = new WeakMap<GoalRule, Known>();

/** Runs the goals of `constraint` rules on placements that are under thought. `loadGoals` must have ended. */
export class GoalChecks {
  #positions: ReadonlyMap<string | undefined, number> | undefined;
  readonly #current = new Map<GoalRule, Known>();

  constructor(
    private readonly fleet: Fleet,
    private readonly snapshot: Snapshot,
  ) {}

  /** Whether the rule holds with `movers` on a host. Once too many have been tried, a new placement is refused. */
  testFor(
    rule: GoalRule,
    movers: readonly string[],
    hostOf: (vm: string) => string | undefined,
  ): (host: string) => boolean {
    const positions = (this.#positions ??= new Map([...this.fleet.hosts.keys()].map((host, at) => [host, at])));
    const { relation, alike } = this.#knownOf(rule);
    const { kinds } = relation;
    const staying = relation.vms.map((vm) => (movers.includes(vm) ? undefined : positions.get(hostOf(vm))));
    const taken = new Set(staying);
    const answers = new Map<number, boolean>();
    return (host) => {
      const position = positions.get(host) ?? -1;
      // Two hosts of one kind that have no other member can be swapped.
      const standIn = taken.has(position) ? position : alike[kinds[position] ?? -1]?.find((one) => !taken.has(one));
      if (standIn === undefined) return false;
      if (!answers.has(standIn) && answers.size < PLACEMENTS_TRIED)
        answers.set(standIn, relation.holds(staying.map((at) => at ?? standIn)));
      return answers.get(standIn) ?? false;
    };
  }

  #knownOf(rule: GoalRule): Known {
    const current = this.#current.get(rule) ?? this.#renewed(rule);
    this.#current.set(rule, current);
    known.set(rule, current);
    return current;
  }

  #renewed(rule: GoalRule): Known {
    const { fleet, snapshot } = this;
    const hosts = rule.vms.map((vm) => snapshot.vms.get(vm)?.host);
    const basis = JSON.stringify(hosts.map((host) => host !== undefined && (isReachable(snapshot, host) || host)));
    const earlier = known.get(rule);
    if (earlier?.fleet === fleet && earlier.basis === basis) return earlier;
    const relation = relationOf(fleet, snapshot, rule, (vm) => snapshot.vms.has(vm));
    const alike: number[][] = [];
    relation.kinds.forEach((kind, host) => (alike[kind] ??= []).push(host));
    return { fleet, basis, relation, alike };
  }
}
