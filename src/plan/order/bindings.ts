import { admits, isRequired, sideOf, slotsOn } from '../../placement/index.js';
import type { Constraint, Instance, Spread } from '../../placement/index.js';

const known = new WeakMap<Instance, Bindings>();
const END = -1;

/** The constraints that hold at every moment. Colocation, relations and soft rules bind only the end. */
export class Bindings {
  /** By host: the most VMs that its limits allow. */
  readonly slots: Float64Array;
  /** VMs that are not yet on their `host`. It says where they end, so two of them can trade places by a spare host. */
  readonly repinned = new Set<number>();
  /** VMs that an `isolate` or a `separate` names. */
  readonly #choosy = new Set<number>();
  /** Linked lists by VM, since few VMs of a large fleet are ever asked about. */
  readonly #first: Int32Array;
  readonly #next: number[] = [];
  readonly #constraints: Constraint[] = [];
  readonly #lists = new Map<number, Constraint[]>();

  static of(instance: Instance): Bindings {
    return known.get(instance) ?? known.set(instance, new Bindings(instance)).get(instance)!;
  }

  private constructor(instance: Instance) {
    this.slots = new Float64Array(instance.hosts.length).fill(Infinity);
    this.#first = new Int32Array(instance.vms.length).fill(END);
    for (const constraint of instance.constraints) {
      const { type, vms, cause } = constraint;
      if (!isRequired(constraint) || type === 'colocate' || type === 'relation') continue;
      if (type === 'limit')
        for (const host of constraint.hosts)
          this.slots[host] = Math.min(this.slots[host]!, slotsOn(instance, constraint, host));
      for (let at = 0; at < vms.length; at++) {
        const vm = vms[at]!;
        if (type === 'apart') this.#choosy.add(vm);
        if (cause.kind === 'pinned' && !admits(instance, constraint, instance.home[vm]!)) this.repinned.add(vm);
        else {
          this.#next.push(this.#first[vm]!);
          this.#first[vm] = this.#constraints.push(constraint) - 1;
        }
      }
    }
  }

  on(vm: number): readonly Constraint[] {
    let list = this.#lists.get(vm);
    if (list) return list;
    this.#lists.set(vm, (list = []));
    for (let at = this.#first[vm]!; at !== END; at = this.#next[at]!) list.push(this.#constraints[at]!);
    return list;
  }

  spreadsOn(vm: number): Spread[] {
    return this.on(vm).filter((constraint) => constraint.type === 'spread');
  }

  get keepsAnyApart(): boolean {
    return this.#choosy.size > 0;
  }

  /** An index that is no VM's stands for a VM that no rule names. */
  mustBeApart(a: number, b: number): boolean {
    return this.#excludes(a, b) || this.#excludes(b, a);
  }

  #excludes(vm: number, other: number): boolean {
    if (!this.#choosy.has(vm)) return false;
    return this.on(vm).some((constraint) => {
      if (constraint.type !== 'apart') return false;
      const side = sideOf(constraint, other);
      return side !== undefined && side !== sideOf(constraint, vm);
    });
  }
}
