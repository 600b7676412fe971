import { append, sumOf } from '../../collections/index.js';
import type { Supervisor } from '../effort.js';
import type { Layout } from '../layout.js';
import { firstRefutation } from '../proof/counting.js';
import { Random } from '../search/random.js';
import { repair, type Repair } from '../search/repair.js';
import { migrationsTo } from '../unit.js';
import { Units } from '../units.js';
import { partiesOf, relationsIn, type Party, type Seats } from './party.js';
import { withRelationsPinned } from './pins.js';
import { Seating, seatsAtHome } from './seating.js';
import { Tally } from './tally.js';

const TRIES = 4;

/** Repair knows no relations. So their VMs are seated first, and it places the other VMs around them. */
export function repairWithRelations(units: Units, round: number, supervisor: Supervisor): Repair {
  const relations = relationsIn(units.scope);
  if (relations.length === 0) return repair(units, { round, supervisor });
  const parties = partiesOf(units);
  const refused = new Map<Party, Seats[]>();
  let best: Layout | undefined;
  const offer = (layout: Layout | undefined): void => {
    if (layout && (!best || layout.isBetterThan(best))) best = layout;
  };

  for (let tried = 0; tried < TRIES * (round + 1) && supervisor.secondsLeft() > 0; tried++) {
    const random = tried + round > 0 ? new Random(tried + TRIES * round) : undefined;
    const seated = seatAll(parties, new Tally(units), (party, tally) => {
      const options = { round, supervisor, random, refused: refused.get(party) };
      return (
        (refused.has(party) ? undefined : seatsAtHome(party, tally)) ?? new Seating(party, tally, options).findGood()
      );
    });
    const layout = seated && repairAround(seated.choices, units, round, supervisor);
    offer(layout);
    if (seated && layout && layout.moved.length <= seated.migrations) break;
    if (tried === 0) {
      const unaware = repair(units, { round, supervisor });
      if (!unaware.layout && !best) return unaware;
      if (relations.every((relation) => unaware.layout?.offenders(relation).length === 0)) offer(unaware.layout);
    }
    const suspects = seated ? suspectsAmong(seated.choices, best !== undefined) : [];
    if (suspects.length === 0 && (best || parties.length === 1)) break;
    for (const { party, seats } of suspects) append(refused, party, seats);
    // A party may have found no seats because an earlier one took them.
    if (!seated) parties.push(parties.shift()!);
  }
  return best ? { layout: best } : { troubled: [...new Set(relations.flatMap((relation) => relation.vms))] };
}

interface Choice {
  readonly party: Party;
  readonly seats: Seats;
  readonly displacesOthers: boolean;
}

/** Parties whose relations hold already come last, so that they can still make way. */
function seatAll(
  parties: readonly Party[],
  tally: Tally,
  seatsFor: (party: Party, tally: Tally) => Seats | undefined,
): { choices: Choice[]; migrations: number } | undefined {
  const content = new Set(parties.filter((party) => holdsAtHome(party, tally.units)));
  const choices: Choice[] = [];
  for (const party of [...parties.filter((one) => !content.has(one)), ...content]) {
    for (const unit of party.members) tally.lift(unit);
    const before = tally.migrations;
    const seats = seatsFor(party, tally);
    if (!seats) return undefined;
    for (const [unit, host] of seats) tally.seat(unit, host);
    const own = sumOf(seats, ([unit, host]) => migrationsTo(unit, host));
    choices.push({ party, seats, displacesOthers: tally.migrations > before + own });
  }
  return { choices, migrations: tally.migrations };
}

function holdsAtHome(party: Party, units: Units): boolean {
  const homes = party.members.map((unit) => [unit, units.bestHome(unit)] as const);
  return (
    homes.every((seat): seat is [(typeof seat)[0], number] => seat[1] !== undefined) && party.holdsOn(new Map(homes))
  );
}

function repairAround(
  choices: readonly Choice[],
  units: Units,
  round: number,
  supervisor: Supervisor,
): Layout | undefined {
  const seats = new Map(choices.flatMap((choice) => [...choice.seats]));
  const scope = withRelationsPinned(units.scope, (vm) => seats.get(units.unitOf[vm]!));
  const pinned = new Units(units.instance, scope);
  return firstRefutation(pinned) ? undefined : repair(pinned, { round, supervisor }).layout;
}

/** The choices that most likely made a repair fail, or cost more than the tally said. */
function suspectsAmong(choices: readonly Choice[], hasLayout: boolean): readonly Choice[] {
  const displacing = choices.filter((choice) => choice.displacesOthers);
  if (displacing.length > 0 || hasLayout) return displacing;
  const moving = choices.filter(({ seats }) => [...seats].some(([unit, host]) => !unit.homes.includes(host)));
  return moving.length > 0 ? moving : choices;
}
