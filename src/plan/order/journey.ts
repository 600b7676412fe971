import { NOWHERE, packingOf, type Layout, type Packing } from '../../placement/index.js';
import { resizeOf, Stage, type Move } from './stage.js';

/** The moves so far on the way to a placement, and what is still to come. A VM may be given another end on the way. */
export class Journey {
  readonly stage: Stage;
  readonly moves: Move[] = [];
  readonly target: Int32Array;
  /** VMs that have a migration or a mixed resize to come. */
  readonly pending = new Set<number>();
  /** By host and dimension, and last by count: what is still to arrive. */
  readonly #expected: Float64Array;
  readonly #width: number;
  /** The placement at the end, once there is a thought of changing it. */
  #end: Packing | undefined;

  constructor(private readonly planned: Layout) {
    const { instance, hostOf } = planned;
    this.stage = new Stage(instance);
    this.target = hostOf.slice();
    this.#width = instance.dimensions.length + 1;
    this.#expected = new Float64Array(instance.hosts.length * this.#width);
    for (let vm = 0; vm < hostOf.length; vm++) if (instance.home[vm] !== NOWHERE) this.#book(vm, 1);
  }

  get layout(): Layout {
    return this.#end?.toLayout() ?? this.planned;
  }

  awaitsMixedResize(vm: number): boolean {
    return !this.stage.resized[vm] && resizeOf(this.stage.instance, vm) === 'mixed';
  }

  #book(vm: number, sign: 1 | -1): void {
    const [host, width] = [this.target[vm]!, this.#width];
    const hasArrived = this.stage.hostOf[vm] === host;
    if (!hasArrived || this.awaitsMixedResize(vm)) this.pending.add(vm);
    else if (sign > 0 && this.pending.size > 0) this.pending.delete(vm);
    if (hasArrived) return;
    for (let d = 0; d < width; d++)
      this.#expected[host * width + d]! += sign * (d < width - 1 ? this.stage.amount(vm, d) : 1);
  }

  make(move: Move): void {
    this.#book(move.vm, -1);
    this.stage.set(move.vm, move.host, move.action === 'resize' ? true : undefined);
    this.moves.push(move);
    this.#book(move.vm, 1);
  }

  migrate(vm: number, host: number): void {
    this.make({ action: 'migrate', vm, from: this.stage.hostOf[vm]!, host });
  }

  /** What the VM can do now towards its end. */
  nextMove(vm: number): Move | undefined {
    const { stage } = this;
    const [from, host] = [stage.hostOf[vm]!, this.target[vm]!];
    if (from !== host && stage.mayEnter(vm, host)) return { action: 'migrate', vm, from, host };
    return this.awaitsMixedResize(vm) && stage.mayResize(vm) ? { action: 'resize', vm, host: from } : undefined;
  }

  arrivalsDue(host: number): number {
    return this.#expected[(host + 1) * this.#width - 1]!;
  }

  /** Whether the host, as it is now, has room for the VM and for all that are to arrive. */
  leavesRoomForAll(vm: number, host = this.target[vm]!): boolean {
    const { stage } = this;
    const isExtra = host !== this.target[vm] || stage.hostOf[vm] === host;
    if (stage.residents[host]!.length + this.arrivalsDue(host) + Number(isExtra) > stage.bindings.slots[host]!)
      return false;
    for (let d = 0; d < this.#width - 1; d++)
      if (!stage.hasRoom(host, d, this.#expected[host * this.#width + d]! + (isExtra ? stage.amount(vm, d) : 0)))
        return false;
    return true;
  }

  /** Makes the VM end on the first suitable one of the hosts that is as good an end by the rules, if any is. */
  redirect(vm: number, hosts: readonly number[], isSuitable: (host: number) => boolean = () => true): boolean {
    if (hosts.length === 0) return false;
    const end = (this.#end ??= packingOf(this.planned));
    const unit = end.units.unitOf[vm]!;
    if (unit.vms.length > 1 || end.units.soleHost(unit) !== undefined) return false;
    end.take(unit);
    const host = hosts.find((one) => isSuitable(one) && end.accepts(unit, one));
    end.put(unit, host ?? this.target[vm]!);
    if (host === undefined) return false;
    this.#book(vm, -1);
    this.target[vm] = host;
    this.#book(vm, 1);
    return true;
  }
}
