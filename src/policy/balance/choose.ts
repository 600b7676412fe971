import { counted, listed } from '../../diagnostics/index.js';
import type { Balancer, Snapshot } from '../../fleet/index.js';
import { loadGoals } from '../../goals/index.js';
import type { Model } from '../../model/index.js';
import { Admission } from './admission.js';
import { isHot, loadOf, loadsOf, whyUnknown } from './loads.js';
import { Parties } from './parties.js';
import { ceilingFor, ReliefSearch, type Relief } from './relief.js';
import { Sites, type Site } from './site.js';
import { Surveyor } from './survey.js';
import { describeImpasse, percent, points, type Impasse } from './wording.js';

export interface Move {
  readonly vm: string;
  readonly from: string;
  readonly to: string;
  readonly because: string;
}

export interface Allowance {
  /** What is left of the fleet's budget. */
  readonly mostMoves: number;
  /** VMs that were moved within the last hour. */
  readonly resting: ReadonlySet<string>;
}

interface Result {
  readonly moves: readonly Move[];
  /** Of the hottest of the hosts that are `stuck`. */
  readonly impasse: Impasse | undefined;
  readonly stuck: number;
}

type Choice = { readonly moves: readonly Move[]; readonly summary: string } | { readonly why: string };

/**
 * Relieves the hottest host that can be relieved, again and again. Each relief lowers the highest load among the hosts
 * that it touches, so on constant loads it comes to an end.
 */
export async function chooseMoves(
  { fleet, definitions }: Pick<Model, 'fleet' | 'definitions'>,
  snapshot: Snapshot,
  balancer: Balancer,
  { mostMoves, resting }: Allowance,
): Promise<Choice> {
  if (mostMoves < 1) return { why: "the fleet's budget of moves for this hour is spent" };
  const loads = loadsOf(fleet, snapshot, balancer);
  const unknown = whyUnknown(loads);
  if (unknown !== undefined) return { why: unknown };
  if (!loads.known.some((host) => isHot(host, balancer)))
    return { why: `no host is above ${percent(balancer.threshold)} ${balancer.resource}` };

  await loadGoals(fleet);
  const sites = new Sites(fleet, snapshot, balancer, loads);
  const before = new Map(sites.all.map((site) => [site.host.name, loadOf(site)]));
  const parties = new Parties(sites, definitions, resting);
  const { moves, impasse, stuck } = relieveAll(sites, parties, Math.min(mostMoves, balancer.maxMoves));
  if (moves.length > 0) return { moves, summary: summarise(moves, sites, before) };
  return {
    why: impasse
      ? describeImpasse(impasse, stuck - 1, balancer)
      : `no host is more than ${points(balancer.minGain)} of ${balancer.resource} above another`,
  };
}

function relieveAll(sites: Sites, parties: Parties, mostMoves: number): Result {
  const { balancer } = sites;
  const admission = new Admission(sites);
  const moves: Move[] = [];
  let impasse: Impasse | undefined;
  let stuck = 0;
  // No host both gives and takes, so no move counts on a load or on room that is only foreseen.
  const givers = new Set(sites.all.filter((site) => isHot(site, balancer)));
  const takers = new Set(sites.all);

  const nextRelief = (): { source: Site; relief: Relief } | undefined => {
    const surveyor = new Surveyor(sites, parties, admission, [...takers]);
    const left = mostMoves - moves.length;
    for (const source of [...givers].sort((a, b) => loadOf(b) - loadOf(a))) {
      if (!isHot(source, balancer) || surveyor.lowestLoad >= ceilingFor(source, balancer.minGain)) break;
      const found = surveyor.survey(source, left);
      const search = new ReliefSearch(sites, admission, source, found.candidates);
      const relief = search.run(left);
      if (relief) return { source, relief };
      impasse ??= { ...found, source, mostMoves: left, gaveUp: search.gaveUp };
      stuck++;
      givers.delete(source);
    }
    return undefined;
  };

  for (let next; moves.length < mostMoves && (next = nextRelief());) {
    moves.push(...carryOut(next.relief, next.source, sites));
    takers.delete(next.source);
    for (const { to } of next.relief.moves) givers.delete(to);
  }
  return { moves, impasse, stuck };
}

function carryOut({ moves, gain }: Relief, source: Site, sites: Sites): Move[] {
  const before = new Map([source, ...moves.map(({ to }) => to)].map((site) => [site, loadOf(site)]));
  for (const { party, to } of moves) sites.move(party, source, to);
  const change = (site: Site): string => describeChange(site, before.get(site));
  const others = moves.flatMap(({ party }) => party.guests).length - 1;
  const gains = `${others > 0 ? `with ${counted(others, 'other move')}, ` : ''}gains ${points(gain)}`;
  return moves.flatMap(({ party, to }) => {
    const because = `${gains} of ${sites.balancer.resource}: ${change(source)}, ${change(to)}`;
    return party.guests.map(({ name }) => ({ vm: name, from: source.host.name, to: to.host.name, because }));
  });
}

function describeChange(site: Site, before = 0): string {
  return `${site.host.name} ${percent(before)} → ${percent(loadOf(site))}`;
}

function summarise(moves: readonly Move[], sites: Sites, before: ReadonlyMap<string, number>): string {
  const names = new Set(moves.flatMap(({ from, to }) => [from, to]));
  const changes = sites.all
    .filter(({ host }) => names.has(host.name))
    .map((site) => describeChange(site, before.get(site.host.name)));
  const what = listed(moves.map(({ vm, to }) => `${vm} to ${to}`));
  return `move ${what}, to even out ${sites.balancer.resource}: ${listed(changes)}`;
}
