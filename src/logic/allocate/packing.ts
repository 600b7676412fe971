import type { Meter } from './meter.js';
import type { Problem, Unit } from './problem.js';

const LOOKS_PER_GROUP = 2;

/** What the units that have been placed leave of each provider. */
export class Packing {
  readonly positions: number;
  /** By provider, and then by position. It is negative where a provider is overfull. */
  readonly room: Float64Array;
  /** By provider: how many members it holds of each group to keep apart. */
  private readonly members: Map<number, number>[];
  protected readonly meter: Meter;

  constructor({ request: { capacities, positions }, meter }: Problem) {
    this.meter = meter;
    this.positions = positions;
    this.room = Float64Array.from(capacities.flat());
    this.members = capacities.map(() => new Map<number, number>());
  }

  fits(unit: Unit, provider: number): boolean {
    const { room, positions } = this;
    const { need, range } = unit;
    this.meter.count(positions + 1);
    for (let position = 0; position < positions; position++)
      if (room[provider * positions + position]! < need[position]!) return false;
    return range.has[provider] === 1 && this.rivals(unit, provider) === 0;
  }

  /** How many units on a provider must be apart from this one, which is not there, counted once for each group. */
  rivals({ groups }: Unit, provider: number): number {
    if (groups.length === 0) return 0;
    this.meter.count(groups.length * LOOKS_PER_GROUP);
    let rivals = 0;
    for (let index = 0; index < groups.length; index++) rivals += this.members[provider]!.get(groups[index]!) ?? 0;
    return rivals;
  }

  add(unit: Unit, provider: number): void {
    this.change(unit, provider, 1);
  }

  remove(unit: Unit, provider: number): void {
    this.change(unit, provider, -1);
  }

  /** Whether two providers have the same room, and members of the same groups. */
  areAlike(one: number, other: number): boolean {
    const { room, positions, members } = this;
    this.meter.count(positions + 1);
    for (let position = 0; position < positions; position++)
      if (room[one * positions + position] !== room[other * positions + position]) return false;
    if (members[one]!.size !== members[other]!.size) return false;
    this.meter.count(members[one]!.size * LOOKS_PER_GROUP);
    for (const group of members[one]!.keys()) if (!members[other]!.has(group)) return false;
    return true;
  }

  private change({ need, groups }: Unit, provider: number, sign: 1 | -1): void {
    const { room, positions } = this;
    for (let position = 0; position < positions; position++)
      room[provider * positions + position]! -= sign * need[position]!;
    this.meter.count(positions + 4 * groups.length * LOOKS_PER_GROUP);
    const members = this.members[provider]!;
    for (const group of groups) {
      const count = (members.get(group) ?? 0) + sign;
      if (count > 0) members.set(group, count);
      else members.delete(group);
    }
  }
}
