import { remove } from '../../collections/index.js';
import { TOLERANCE } from '../../fleet/index.js';
import { admits, NOWHERE, type Instance, type Spread } from '../../placement/index.js';
import { Bindings } from './bindings.js';

export type Move = { readonly vm: number; readonly host: number } & (
  { readonly action: 'create' | 'resize' } | { readonly action: 'migrate'; readonly from: number }
);

/** A `mixed` resize grows one dimension and shrinks another, so it both needs room and frees some. */
export type Resize = 'none' | 'shrink' | 'grow' | 'mixed';

export function resizeOf({ dimensions, demand, present }: Instance, vm: number): Resize {
  let grows = false;
  let shrinks = false;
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
  readonly bindings: Bindings;

  constructor(readonly instance: Instance) {
    const { hosts, vms, home, room } = instance;
    this.hostOf = new Int32Array(vms.length).fill(NOWHERE);
    this.resized = new Uint8Array(vms.length);
    this.residents = hosts.map(() => []);
    this.load = new Float64Array(room.length);
    this.bindings = Bindings.of(instance);
    for (let vm = 0; vm < vms.length; vm++) this.set(vm, home[vm]!, resizeOf(instance, vm) === 'shrink');
  }

  amount(vm: number, dimension: number): number {
    const { demand, present, dimensions } = this.instance;
    return (this.resized[vm] ? demand : present)[vm * dimensions.length + dimension]!;
  }

  set(vm: number, host: number, resized = this.resized[vm] === 1): void {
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
  hasRoom(host: number, dimension: number, extra: number): boolean {
    const { dimensions, room } = this.instance;
    const at = host * dimensions.length + dimension;
    return extra <= 0 || this.load[at]! + extra <= room[at]! + TOLERANCE;
  }

  /** A quick test that passes every host with room for one of the VMs, and maybe others. */
  roomForAny(vms: readonly number[]): (host: number) => boolean {
    const least = this.instance.dimensions.map((_, d) =>
      vms.reduce((sofar, vm) => Math.min(sofar, this.amount(vm, d)), Infinity),
    );
    return (host) => least.every((extra, d) => this.hasRoom(host, d, extra));
  }

  mayResize(vm: number): boolean {
    const { demand, dimensions } = this.instance;
    const host = this.hostOf[vm]!;
    return dimensions.every((_, d) => this.hasRoom(host, d, demand[vm * dimensions.length + d]! - this.amount(vm, d)));
  }

  mayEnter(vm: number, host: number): boolean {
    const { bindings, instance } = this;
    const residents = this.residents[host]!;
    if (residents.length >= bindings.slots[host]!) return false;
    for (let d = 0; d < instance.dimensions.length; d++) if (!this.hasRoom(host, d, this.amount(vm, d))) return false;
    for (const constraint of bindings.on(vm)) {
      if (!admits(instance, constraint, host)) return false;
      if (constraint.type === 'spread' && this.spreadMates(constraint, vm, host).length >= constraint.max) return false;
    }
    return !bindings.keepsAnyApart || !residents.some((other) => bindings.mustBeApart(vm, other));
  }

  /** The members that the VM would join by entering the host. A move within a domain joins none. */
  spreadMates({ domains, vms }: Spread, vm: number, host: number): number[] {
    const isThere = (member: number): boolean =>
      this.hostOf[member] !== NOWHERE && domains.of[this.hostOf[member]!] === domains.of[host];
    return isThere(vm) ? [] : vms.filter(isThere);
  }
}

/** Puts around the migrations what never has to come between them: shrinks before, growth and new VMs after. */
export function completeRoute(instance: Instance, middle: readonly Move[], target: Int32Array): Move[] {
  const [shrinks, growths, creates]: [Move[], Move[], Move[]] = [[], [], []];
  for (let vm = 0; vm < target.length; vm++) {
    const resize = resizeOf(instance, vm);
    if (instance.home[vm] === NOWHERE) creates.push({ action: 'create', vm, host: target[vm]! });
    else if (resize === 'shrink') shrinks.push({ action: 'resize', vm, host: instance.home[vm]! });
    else if (resize === 'grow') growths.push({ action: 'resize', vm, host: target[vm]! });
  }
  return shrinks.concat(middle, growths, creates);
}
