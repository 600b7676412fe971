import { remove } from '../../collections/index.js';
import { TOLERANCE } from '../../fleet/index.js';
import { admits, isRequired, NOWHERE, sideOf, slotsOn } from '../../placement/index.js';
import type { Constraint, Instance, Spread } from '../../placement/index.js';

export type Move = { readonly vm: number; readonly host: number } & (
  { readonly action: 'create' | 'resize' } | { readonly action: 'migrate'; readonly from: number }
);

/** A `mixed` resize grows one dimension and shrinks another, so it both needs room and frees some. */
export type Resize = 'none' | 'shrink' | 'grow' | 'mixed';

export function resizeOf({ dimensions, demand, present }: Instance, vm: number): Resize {
  let [grows, shrinks] = [false, false];
  for (let at = vm * dimensions.length; at < (vm + 1) * dimensions.length; at++) {
    grows ||= demand[at]! > present[at]!;
    shrinks ||= demand[at]! < present[at]!;
  }
  if (grows) return shrinks ? 'mixed' : 'grow';
  return shrinks ? 'shrink' : 'none';
}

/** The fleet part-way through a plan that runs one step at a time, after its deletes and its shrinking resizes. */
export class Stage {
  readonly hostOf: Int32Array;
  readonly resized: Uint8Array;
  readonly residents: readonly number[][];
  readonly load: Float64Array;
  /** By host: the most VMs that its limits allow. */
  readonly slots: Float64Array;
  /** By VM: the constraints that hold at every moment. Colocation, relations and soft rules bind only the end. */
  readonly binding: readonly Constraint[][];
  /** VMs that are not yet on their `host`. It says where they end, so two of them can trade places by a spare host. */
  readonly repinned = new Set<number>();

  constructor(readonly instance: Instance) {
    const { hosts, vms, home, room } = instance;
    this.hostOf = new Int32Array(vms.length).fill(NOWHERE);
    this.resized = Uint8Array.from(vms, (_, vm) => Number(resizeOf(instance, vm) === 'shrink'));
    this.residents = hosts.map(() => []);
    this.load = new Float64Array(room.length);
    this.slots = new Float64Array(hosts.length).fill(Infinity);
    this.binding = vms.map(() => []);
    for (const constraint of instance.constraints) {
      if (!isRequired(constraint) || constraint.type === 'colocate' || constraint.type === 'relation') continue;
      for (const vm of constraint.vms)
        if (constraint.cause.kind === 'pinned' && !admits(instance, constraint, home[vm]!)) this.repinned.add(vm);
        else this.binding[vm]!.push(constraint);
      if (constraint.type === 'limit')
        for (const host of constraint.hosts)
          this.slots[host] = Math.min(this.slots[host]!, slotsOn(instance, constraint, host));
    }
    home.forEach((host, vm) => this.set(vm, host, this.resized[vm] === 1));
  }

  amount(vm: number, dimension: number): number {
    const { demand, present, dimensions } = this.instance;
    return (this.resized[vm] ? demand : present)[vm * dimensions.length + dimension]!;
  }

  set(vm: number, host: number, resized: boolean): void {
    const width = this.instance.dimensions.length;
    const from = this.hostOf[vm]!;
    if (from !== NOWHERE) {
      remove(this.residents[from]!, vm);
      for (let d = 0; d < width; d++) this.load[from * width + d]! -= this.amount(vm, d);
    }
    this.hostOf[vm] = host;
    this.resized[vm] = Number(resized);
    if (host !== NOWHERE) {
      this.residents[host]!.push(vm);
      for (let d = 0; d < width; d++) this.load[host * width + d]! += this.amount(vm, d);
    }
  }

  /** A host that is over its room already may take a VM that needs none of that dimension. */
  hasRoom(host: number, extra: (dimension: number) => number): boolean {
    const { dimensions, room } = this.instance;
    for (let d = 0, at = host * dimensions.length; d < dimensions.length; d++, at++)
      if (extra(d) > 0 && this.load[at]! + extra(d) > room[at]! + TOLERANCE) return false;
    return true;
  }

  mayResize(vm: number): boolean {
    const { demand, dimensions } = this.instance;
    return this.hasRoom(this.hostOf[vm]!, (d) => demand[vm * dimensions.length + d]! - this.amount(vm, d));
  }

  mayEnter(vm: number, host: number): boolean {
    const residents = this.residents[host]!;
    if (residents.length >= this.slots[host]! || !this.hasRoom(host, (d) => this.amount(vm, d))) return false;
    for (const constraint of this.binding[vm]!) {
      if (!admits(this.instance, constraint, host)) return false;
      if (constraint.type === 'spread' && this.spreadMates(constraint, vm, host).length >= constraint.max) return false;
    }
    return !residents.some((other) => this.mustBeApart(vm, other));
  }

  /** The members that the VM would join by entering the host. A move within a domain joins none. */
  spreadMates({ domains, vms }: Spread, vm: number, host: number): number[] {
    const domainOf = (member: number): number | undefined => domains.of[this.hostOf[member]!];
    return domainOf(vm) === domains.of[host] ? [] : vms.filter((member) => domainOf(member) === domains.of[host]);
  }

  spreadsOf(vm: number): Spread[] {
    return this.binding[vm]!.filter((constraint) => constraint.type === 'spread');
  }

  /** An index that is no VM's stands for a VM that no rule names. */
  mustBeApart(a: number, b: number): boolean {
    return this.#excludes(a, b) || this.#excludes(b, a);
  }

  #excludes(vm: number, other: number): boolean {
    return (this.binding[vm] ?? []).some((constraint) => {
      if (constraint.type !== 'apart') return false;
      const side = sideOf(constraint, other);
      return side !== undefined && side !== sideOf(constraint, vm);
    });
  }
}

/** Puts around the migrations what never has to come between them: shrinks before, growth and new VMs after. */
export function completeRoute(instance: Instance, middle: readonly Move[], target: Int32Array): Move[] {
  const vms = [...instance.vms.keys()];
  const resizes = (kind: Resize, hostOf: Int32Array): Move[] =>
    vms.filter((vm) => resizeOf(instance, vm) === kind).map((vm) => ({ action: 'resize', vm, host: hostOf[vm]! }));
  const creates = vms
    .filter((vm) => instance.home[vm] === NOWHERE)
    .map((vm): Move => ({ action: 'create', vm, host: target[vm]! }));
  return [...resizes('shrink', instance.home), ...middle, ...resizes('grow', target), ...creates];
}
