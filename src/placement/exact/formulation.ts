import { TOLERANCE } from '../../fleet/index.js';
import { groupBy } from '../../collections/index.js';
import type { Supervisor } from '../effort.js';
import { admits, NOWHERE, sideOf, slotsOn } from '../instance.js';
import type { Apart, Colocate, Constraint, Instance, Relational, Scope, Spread } from '../instance.js';
import { exclusionsOf } from '../relations/exclusions.js';
import { Units } from '../units.js';
import { BinaryProgram, type Term } from './program.js';

/** The variable that is 1 when the VM is on the host. */
export interface Choice {
  readonly vm: number;
  readonly host: number;
  readonly variable: number;
}

const termsOf = (choices: readonly Choice[], coefficient = 1): Term[] =>
  choices.map(({ variable }) => [variable, coefficient]);

/** A scope as a 0/1 program, in which the constraints that are `breakable` each have a variable that excuses them. */
export class Formulation {
  readonly program = new BinaryProgram();
  readonly choices: readonly Choice[];
  readonly excuses = new Map<Constraint, number>();
  readonly #byVm: ReadonlyMap<number, Choice[]>;
  readonly #byHost: ReadonlyMap<number, Choice[]>;

  constructor(
    private readonly instance: Instance,
    scope: Scope,
    breakable: (constraint: Constraint) => boolean,
    private readonly supervisor: Supervisor,
  ) {
    const { program } = this;
    const units = new Units(instance, {
      vms: scope.vms,
      constraints: scope.constraints.filter((one) => !breakable(one)),
    });
    this.choices = scope.vms.flatMap((vm) => {
      const unit = units.unitOf[vm]!;
      const hosts = units.candidates(unit).filter((host) => units.allows(unit, host));
      return hosts.map((host) => ({ vm, host, variable: program.variable() }));
    });
    this.#byVm = groupBy(this.choices, (choice) => choice.vm);
    this.#byHost = groupBy(this.choices, (choice) => choice.host);

    for (const vm of scope.vms) program.require(termsOf(this.#byVm.get(vm) ?? []), { atLeast: 1, atMost: 1 });
    const { dimensions, demand, room } = instance;
    for (const [host, choices] of this.#byHost)
      for (const d of dimensions.keys()) {
        const terms = choices.map(({ vm, variable }): Term => [variable, demand[vm * dimensions.length + d]!]);
        program.require(terms, { atMost: room[host * dimensions.length + d]! + TOLERANCE });
      }
    for (const constraint of scope.constraints) {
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

  #add(constraint: Constraint): void {
    const members = constraint.vms.map((vm) => this.#byVm.get(vm)).filter((choices) => choices !== undefined);
    for (const choices of members) {
      const barred = choices.filter(({ host }) => !admits(this.instance, constraint, host));
      this.#cap(constraint, termsOf(barred), 0, Math.min(1, barred.length));
    }
    if (constraint.type === 'spread') this.#spread(constraint, members.flat());
    else if (constraint.type === 'colocate') this.#colocate(constraint, members);
    else if (constraint.type === 'apart') this.#apart(constraint, members.flat());
    else if (constraint.type === 'relation') this.#relation(constraint, members);
    else if (constraint.type === 'limit')
      for (const host of constraint.hosts) {
        const choices = this.#byHost.get(host) ?? [];
        this.#cap(constraint, termsOf(choices), slotsOn(this.instance, constraint, host), choices.length);
      }
  }

  #spread(spread: Spread, choices: readonly Choice[]): void {
    for (const [domain, there] of groupBy(choices, ({ host }) => spread.domains.of[host]))
      if (domain !== NOWHERE) this.#cap(spread, termsOf(there), spread.max, new Set(there.map(({ vm }) => vm)).size);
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
        for (const { variable } of side)
          this.program.require(
            [
              [variable, 1],
              [used, -1],
            ],
            { atMost: 0 },
          );
        return [used, 1];
      });
      this.#cap(apart, present, 1, sides.length);
    }
  }
}
