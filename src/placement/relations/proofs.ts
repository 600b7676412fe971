import { sumOf } from '../../collections/index.js';
import { listed, quoted } from '../../diagnostics/index.js';
import type { Supervisor } from '../effort.js';
import type { Instance, Relational } from '../instance.js';
import { ruleName, type Refutation } from '../proof/refutation.js';
import { Units } from '../units.js';
import { withRestarts } from './allowance.js';
import { Party, partiesOf } from './party.js';
import { Seating, seatsAtHome } from './seating.js';
import { Tally } from './tally.js';

/** Lifts out of the tally the parties that cannot simply stay. The others are left to count as any VMs do. */
function liftRestless(units: Units): { restless: Party[]; tally: Tally } | undefined {
  const parties = partiesOf(units);
  if (parties.length === 0) return undefined;
  const tally = new Tally(units);
  const restless = parties.filter((party) => !tally.without(party.members, () => seatsAtHome(party, tally)));
  for (const unit of restless.flatMap((party) => party.members)) tally.lift(unit);
  return { restless, tally };
}

/** Proofs that some relations cannot hold, whatever becomes of the VMs that are free to make way. */
export function refuteRelations(units: Units, round: number, supervisor: Supervisor): Refutation[] {
  const lifted = liftRestless(units);
  if (!lifted) return [];
  return lifted.restless.flatMap((party) => {
    const seating = new Seating(party, lifted.tally, { round, supervisor });
    if (seating.guess()) return [];
    // These come first, since they name nothing else even if no time is left to narrow them down.
    const alone = party.relations.flatMap((relation) => refuteAlone(units.instance, relation, round, supervisor) ?? []);
    if (alone.length > 0) return alone;
    if (seating.find() !== 'none') return [];
    const among = units.all.filter((unit) => party.members.includes(unit) || units.soleHost(unit) !== undefined);
    const limits = units.scope.constraints.filter((constraint) => constraint.type === 'limit');
    return {
      vms: among.flatMap((unit) => unit.vms),
      constraints: [...new Set([...limits, ...among.flatMap((unit) => unit.constraints)])],
      round,
    };
  });
}

function refuteAlone(
  instance: Instance,
  relation: Relational,
  round: number,
  supervisor: Supervisor,
): Refutation | undefined {
  const scope = { vms: relation.vms, constraints: [relation] };
  const party = new Party(new Units(instance, scope).all, [relation], instance.hosts.length, () => true);
  if (withRestarts(round, supervisor, (allowance) => party.canBeCompleted(allowance)) !== 'none') return undefined;
  const vms = listed(relation.vms.map((vm) => quoted(instance.vms[vm]!)));
  return {
    ...scope,
    argument: `no choice of hosts for ${vms} meets the goals of ${ruleName(relation)}`,
    wantsRoom: false,
  };
}

/**
 * No placement that keeps the relations has fewer migrations. Parties share no VM, so their own moves add up; but one
 * VM may make way for several, so only one party is charged for others. It stops once it has proved `enough`.
 */
export function relationBound(units: Units, enough: number, supervisor: Supervisor): number {
  const lifted = liftRestless(units);
  if (!lifted) return 0;
  const { restless, tally } = lifted;
  const options = { round: 0, supervisor };
  const own = restless.map((party) =>
    restless.length > 1 ? new Seating(party, tally, { ...options, ownMovesOnly: true }).findCheapest(enough) : 0,
  );
  const total = sumOf(own, (count) => count);
  let bound = total + tally.migrations;
  for (const [index, party] of restless.entries()) {
    if (bound >= enough) break;
    const others = total - own[index]!;
    bound = Math.max(bound, others + new Seating(party, tally, options).findCheapest(enough - others));
  }
  return Math.min(bound, enough);
}
