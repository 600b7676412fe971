import { TOLERANCE } from '../../fleet/index.js';
import { groupBy, sumOf } from '../../collections/index.js';
import type { Supervisor } from '../effort.js';
import { admits, NOWHERE, sideOf, slotsOn } from '../instance.js';
import type { Apart, Colocate, Constraint, Instance, Relational, Spread } from '../instance.js';
import { exclusionsOf } from '../relations/exclusions.js';
import { Units } from '../units.js';
import type { Outline } from './outline.js';
import { IntegerProgram, type Term } from './program.js';

/** The variable that counts the VMs of one kind on the host. `vm` is the first of the kind, and stands for them all. */
export interface Choice {
  readonly vm: number;
  readonly host: number;
  readonly variable: number;
  /** The most that could be there. */
  readonly most: number;
}

const mostOf = (choices: readonly Choice[]): number => sumOf(choices, ({ most }) => most);
const termsOf = (choices: readonly Choice[], coefficient = 1): Term[] =>
  choices.map(({ variable }) => [variable, coefficient]);

/** An outline as an integer program, in which the constraints that are `breakable` each have a variable that excuses them. */
export class Formulation {
  readonly program = new IntegerProgram();
  readonly excuses = new Map<Constraint, number>();
  /** By the first VM of each kind. */
  readonly byVm = new Map<number, Choice[]>();
  readonly #sizeOfKind = new Map<number, number>();
  readonly #byHost: ReadonlyMap<number, Choice[]>;

  constructor(
    private readonly instance: Instance,
    outline: Outline,
    breakable: (constraint: Constraint) => boolean,
    private readonly supervisor: Supervisor,
  ) {
    const { program } = this;
    const binding = outline.constraints.filter((one) => !breakable(one));
    const units = new Units(instance, { vms: outline.vms, constraints: binding });
    for (const kind of outline.kinds) {
      const [vm, unit] = [kind[0]!, units.unitOf[kind[0]!]!];
      const choices = outline.hosts
        .filter((host) => units.allows(unit, host))
        .map((host): Choice => {
          const places = [...unit.demand].map((amount, d) => (units.room[host * units.width + d]! + 1e-6) / amount);
          const most = Math.floor(Math.min(kind.length, ...places, ...unit.spreads.map((one) => one.constraint.max)));
          return { vm, host, most, variable: program.variable(most) };
        });
      program.require(termsOf(choices), { atLeast: kind.length, atMost: kind.length });
      this.byVm.set(vm, choices);
      this.#sizeOfKind.set(vm, kind.length);
    }
    this.#byHost = groupBy([...this.byVm.values()].flat(), (choice) => choice.host);

    const { dimensions, demand, room } = instance;
    for (const [host, choices] of this.#byHost)
      for (const d of dimensions.keys()) {
        const terms = choices.map(({ vm, variable }): Term => [variable, demand[vm * dimensions.length + d]!]);
        program.requireAmounts(terms, 'atMost', room[host * dimensions.length + d]! + TOLERANCE);
      }
    for (const constraint of outline.constraints) {
      if (breakable(constraint)) this.excuses.set(constraint, program.variable());
      this.#add(constraint);
    }
  }

  /** The sum of the terms is at most `max`, unless the constraint is excused; it can never be above `most`. */
  #cap(constraint: Constraint, terms: readonly Term[], max: number, most: number): void {
    if (most <= max) return;
    const excuse = this.excuses.get(constraint);
    this.program.require(excuse === undefined ? terms : [...terms, [excuse, max - most]], { atMost: max });
  }

  #mostAmong(choices: readonly Choice[]): number {
    return sumOf(
      groupBy(choices, ({ vm }) => vm),
      ([vm, own]) => Math.min(this.#sizeOfKind.get(vm)!, mostOf(own)),
    );
  }

  #add(constraint: Constraint): void {
    const members = constraint.vms.map((vm) => this.byVm.get(vm)).filter((choices) => choices !== undefined);
    for (const choices of members) {
      const barred = choices.filter(({ host }) => !admits(this.instance, constraint, host));
      this.#cap(constraint, termsOf(barred), 0, this.#mostAmong(barred));
    }
    if (constraint.type === 'spread') this.#spread(constraint, members.flat());
    else if (constraint.type === 'colocate') this.#colocate(constraint, members);
    else if (constraint.type === 'apart') this.#apart(constraint, members.flat());
    else if (constraint.type === 'relation') this.#relation(constraint, members);
    else if (constraint.type === 'limit')
      for (const host of constraint.hosts) {
        const choices = this.#byHost.get(host) ?? [];
        this.#cap(constraint, termsOf(choices), slotsOn(this.instance, constraint, host), mostOf(choices));
      }
  }

  #spread(spread: Spread, choices: readonly Choice[]): void {
    for (const [domain, there] of groupBy(choices, ({ host }) => spread.domains.of[host]))
      if (domain !== NOWHERE) this.#cap(spread, termsOf(there), spread.max, this.#mostAmong(there));
  }

  #colocate(colocate: Colocate, members: readonly Choice[][]): void {
    const [first, ...others] = members.map((choices) => groupBy(choices, ({ host }) => colocate.domains.of[host]));
    for (const other of others)
      for (const [domain, there] of other)
        this.#cap(colocate, [...termsOf(there), ...termsOf(first!.get(domain) ?? [], -1)], 0, 1);
  }

  /** One that is too large to list is left out. That only relaxes the program, but its answer may break it. */
  #relation(constraint: Relational, members: readonly Choice[][]): void {
    if (members.length < constraint.vms.length) return;
    for (const { given, barred } of exclusionsOf(constraint.relation, members, this.supervisor))
      this.#cap(constraint, termsOf([...given, ...barred]), given.length, given.length + 1);
  }

  #apart(apart: Apart, choices: readonly Choice[]): void {
    for (const host of new Set(choices.map((choice) => choice.host))) {
      const sides = [...groupBy(this.#byHost.get(host)!, ({ vm }) => sideOf(apart, vm)).values()];
      if (sides.length < 2) continue;
      const present = sides.map((side): Term => {
        const used = this.program.variable();
        for (const { variable, most } of side)
          this.program.require(
            [
              [variable, 1],
              [used, -most],
            ],
            { atMost: 0 },
          );
        return [used, 1];
      });
      this.#cap(apart, present, 1, sides.length);
    }
  }
}
