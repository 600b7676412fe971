import { append, leastBy } from '../../collections/index.js';
import { listed } from '../../diagnostics/index.js';
import { admits, Layout, type Constraint } from '../../placement/index.js';
import { describeCause } from '../causes.js';
import type { Explanation } from '../plan.js';
import type { Route } from './sequence.js';
import type { Move } from './stage.js';

/** Says why each migration of a route is made. */
export class MigrationReasons {
  readonly #start: Layout;
  /** By VM: the constraints that it helps to break now, and that hold at the end. */
  readonly #mended = new Map<number, Constraint[]>();
  /** By move: the VMs of the moves that wait for it. */
  readonly #waiters = new Map<number, number[]>();
  readonly #migrations = new Map<number, number[]>();
  /** By VM that moves: the constraints that may make it follow others. */
  #ties: Map<number, Constraint[]> | undefined;

  /** `waits` is by move, and holds the indices of steps, of which the first `offset` are no moves. */
  constructor(
    private readonly route: Route,
    private readonly moves: readonly { readonly vm: number; readonly move?: Move | undefined }[],
    waits: readonly (readonly number[])[],
    offset: number,
  ) {
    const { instance } = route.layout;
    this.#start = new Layout(instance, instance.home);
    moves.forEach(({ vm, move }, index) => {
      if (move?.action === 'migrate') append(this.#migrations, vm, index);
      // An update takes no room: it waits only for a value.
      if (!move) return;
      for (const step of waits[index]!) if (moves[step - offset]?.vm !== vm) append(this.#waiters, step - offset, vm);
    });
    if (this.#migrations.size === 0) return;
    for (const constraint of this.#start.broken)
      if (!route.layout.breaks(constraint))
        for (const vm of this.#start.offenders(constraint)) append(this.#mended, vm, constraint);
  }

  of(index: number): Explanation {
    const { vms, hosts, home } = this.route.layout.instance;
    const { vm } = this.moves[index]!;
    const waiters = listed(
      [...new Set(this.#waiters.get(index))].map((other) => vms[other]!),
      { most: 3 },
    );
    if (this.#migrations.get(vm)!.at(-1) !== index)
      return { reason: 'spare', because: `waits on a spare host${waiters && ` to let ${waiters} pass`}` };
    if (this.route.layout.hostOf[vm] === home[vm]) return { reason: 'spare', because: 'returns from a spare host' };

    const source = hosts[home[vm]!]!;
    const shortage = this.#start.shortage(home[vm]!);
    const makingRoom: Explanation = {
      reason: 'room',
      because: `makes room ${waiters ? `for ${waiters}` : `on ${source}`}`,
    };
    if (shortage === undefined) return this.#mending(vm) ?? this.#following(vm) ?? makingRoom;
    return this.#mending(vm) ?? { reason: 'shortage', because: `${source} is short of ${shortage}` };
  }

  #mending(vm: number): Explanation | undefined {
    const { instance } = this.route.layout;
    // What bars the VM's host outright says more than a rule that another VM could have mended.
    const constraint = leastBy(this.#mended.get(vm) ?? [], (one) =>
      one.cause.kind === 'rule' ? 1 + Number(admits(instance, one, instance.home[vm]!)) : 0,
    );
    if (!constraint) return undefined;
    const { cause } = constraint;
    if (cause.kind === 'pinned') return { reason: 'pin', because: `it is pinned to ${cause.host}` };
    if (cause.kind === 'rule') return { reason: 'rule', because: `mends rule ${cause.rule}` };
    return { reason: cause.kind === 'maintenance' ? 'maintenance' : 'pin', because: describeCause(cause) };
  }

  #following(vm: number): Explanation | undefined {
    const { layout } = this.route;
    const { instance, hostOf } = layout;
    const home = instance.home[vm]!;
    const forbidsStaying = (one: Constraint): boolean =>
      one.type === 'relation'
        ? !one.relation.holds(one.vms.map((member) => (member === vm ? home : hostOf[member]!)))
        : one.type === 'colocate' && one.domains.of[hostOf[vm]!] !== one.domains.of[home];
    if (!this.#ties) {
      this.#ties = new Map();
      for (const one of instance.constraints)
        if (one.type === 'relation' || one.type === 'colocate')
          for (const member of one.vms) if (this.#migrations.has(member)) append(this.#ties, member, one);
    }
    const kept = this.#ties.get(vm)?.find((one) => !layout.breaks(one) && forbidsStaying(one));
    return kept && { reason: 'rule', because: `keeps ${describeCause(kept.cause)}` };
  }
}
