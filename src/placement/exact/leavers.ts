// Who must leave, wherever they then go. That is a small problem even in a large fleet, since faults that share no unit
// stand apart.
import { TOLERANCE } from '../../fleet/index.js';
import { groupBy, groupByShared, sumOf } from '../../collections/index.js';
import { sumDisjoint, type Survey, type Violation } from '../bound/violations.js';
import type { Supervisor } from '../effort.js';
import type { Layout } from '../layout.js';
import type { Unit } from '../unit.js';
import { IntegerProgram, type Term } from './program.js';

export interface Leavers {
  /** No placement has fewer migrations. */
  readonly bound: number;
  /** VMs whose leaving mends every fault. */
  readonly vms: ReadonlySet<number>;
}

interface Tangle {
  readonly units: readonly Unit[];
  readonly violations: readonly Violation[];
}

const UNITS_PER_PROGRAM = 400;
const MOST_UNITS = 30_000;
const NODES = 200;

/** Solves the tangles of faults in which the `known` layout moves more VMs than a simple count says it must. */
export async function fewestLeavers(survey: Survey, known: Layout, supervisor: Supervisor): Promise<Leavers> {
  const { instance } = survey.units;
  const hasMoved = (unit: Unit): boolean => known.hostOf[unit.vms[0]!] !== unit.homes[0];
  const countOf = (violations: readonly Violation[]): number =>
    Math.max(...[violations, violations.toReversed()].map((some) => sumDisjoint(instance, some).migrations));
  let bound = sumDisjoint(instance, survey.forced).migrations;
  const leaving: Unit[] = [];
  const batches: { units: Unit[]; violations: Violation[]; least: number }[] = [];
  for (const { units, violations } of tanglesOf(survey)) {
    const [least, moved] = [countOf(violations), units.filter(hasMoved)];
    if (sumOf(moved, (unit) => unit.homes.length) <= least || units.length > MOST_UNITS) {
      bound += least;
      for (const unit of moved) leaving.push(unit);
      continue;
    }
    const last = batches.at(-1);
    if (!last || last.units.length + units.length > UNITS_PER_PROGRAM)
      batches.push({ units: [], violations: [], least: 0 });
    const batch = batches.at(-1)!;
    batch.units = batch.units.concat(units);
    batch.violations = batch.violations.concat(violations);
    batch.least += least;
  }
  for (const batch of batches) {
    const solved = await solveTangle(survey, batch, supervisor);
    bound += Math.max(batch.least, solved.bound);
    for (const unit of solved.leaving ?? batch.units.filter(hasMoved)) leaving.push(unit);
  }
  return { bound, vms: new Set(leaving.flatMap((unit) => unit.vms)) };
}

function tanglesOf({ units, ofHosts, ofRules }: Survey): Tangle[] {
  const violations = [...ofHosts, ...ofRules].filter(({ vms }) => vms.length > 0);
  const bySet = groupByShared(violations, ({ vms }) => units.of(vms));
  return [...bySet].map(([set, own]) => ({ units: set, violations: own }));
}

async function solveTangle(
  { units: { instance, unitOf } }: Survey,
  { units, violations }: Tangle,
  supervisor: Supervisor,
): Promise<{ bound: number; leaving: Unit[] | undefined }> {
  const program = new IntegerProgram();
  const leaves = new Map(units.map((unit) => [unit, program.variable()]));
  const termsOf = (vms: readonly number[], weight: (vm: number) => number): Term[] =>
    [...groupBy(vms, (vm) => leaves.get(unitOf[vm]!))].map(([variable, own]) => [variable, sumOf(own, weight)]);
  for (const { vms, need, excess, camps } of violations) {
    program.require(
      termsOf(vms, () => 1),
      { atLeast: need },
    );
    excess?.forEach((over, d) => {
      if (over <= TOLERANCE) return;
      program.requireAmounts(
        termsOf(vms, (vm) => instance.shapes[vm]![d]!),
        'atLeast',
        over - TOLERANCE,
      );
    });
    const stays = (camps ?? []).map((camp): Term => {
      const stay: Term = [program.variable(), 1];
      for (const [leave] of termsOf(camp, () => 1)) program.require([[leave, 1], stay], { atLeast: 1 });
      return stay;
    });
    if (camps) program.require(stays, { atMost: 1 });
  }
  const costs = units.map((unit): Term => [leaves.get(unit)!, unit.homes.length]);
  const answer = await program.minimise(costs, supervisor, { nodes: NODES });
  const leaving = answer.values ? units.filter((unit) => answer.values![leaves.get(unit)!]) : undefined;
  return { bound: answer.status === 'infeasible' ? 0 : answer.bound, leaving };
}
