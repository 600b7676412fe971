// Where VMs may go. No arrival may break a rule of any priority, not even one that is broken already.
import { sumOf } from '../../collections/index.js';
import { TOLERANCE, type Rule } from '../../fleet/index.js';
import { GoalChecks } from './goal-checks.js';
import { domainOf, OTHER, type Guest, type Party, type Site, type Sites } from './site.js';

/** What keeps a party from a host, or undefined if nothing does. */
type Door = (to: Site) => Bar | undefined;
export type Bar = Rule | 'another provider' | 'a namesake' | 'lack of room' | `${'cpu' | 'memory'} in use`;

type Test = (to: Site) => boolean;

export class Admission {
  readonly #goals: GoalChecks;

  constructor(private readonly sites: Sites) {
    this.#goals = new GoalChecks(sites.fleet, sites.snapshot);
  }

  /** It is good for as long as no other VM moves. */
  doorFor(party: Party, from: Site): Door {
    const { guests, needs, otherUse } = party;
    const overuse = `${OTHER[this.sites.balancer.resource]} in use` as const;
    let tests: { readonly rule: Rule; readonly passes: Test }[] | undefined;
    return (to) => {
      if (to.host.provider !== from.host.provider) return 'another provider';
      for (let at = 0; at < needs.length; at++) {
        const need = needs[at] ?? 0;
        if (need > 0 && need > (to.free[at] ?? 0) + TOLERANCE) return 'lack of room';
      }
      if (otherUse > 0 && otherUse > to.otherIdle + TOLERANCE) return overuse;
      if (to.limit && to.guests.length + to.foreign.length + guests.length > to.limit.max) return to.limit;
      for (const { rule, passes } of (tests ??= this.#testsFor(party, from))) if (!passes(to)) return rule;
      for (const guest of guests) {
        const bar = strangerTo(guest, to) ?? intrusionOf(guest, to.guests) ?? intrusionOf(guest, guests);
        if (bar) return bar;
      }
      return undefined;
    };
  }

  #testsFor({ guests }: Party, from: Site): { rule: Rule; passes: Test }[] {
    const movers = new Map<Rule, string[]>();
    for (const { name } of guests)
      for (const rule of this.sites.book.on(name)) movers.set(rule, [...(movers.get(rule) ?? []), name]);
    return [...movers]
      .sort(([a], [b]) => Number(a.type === 'constraint') - Number(b.type === 'constraint'))
      .map(([rule, vms]) => ({ rule, passes: this.#testFor(rule, vms, from) }));
  }

  #testFor(rule: Rule, movers: readonly string[], from: Site): Test {
    const { sites } = this;
    switch (rule.type) {
      case 'pin':
      case 'avoid': {
        const [listed, mustBeListed] = [sites.book.hostsOf(rule), rule.type === 'pin'];
        return (to) => listed.has(to.host.name) === mustBeListed;
      }
      case 'spread':
      case 'colocate': {
        const [counts, crossings] = [sites.headcountsOf(rule), sites.crossingsOf(rule)];
        const home = domainOf(rule, from.host);
        const [least, most] = rule.type === 'spread' ? [0, rule.max] : [sumOf(counts.values(), Number), Infinity];
        return (to) => {
          const domain = domainOf(rule, to.host);
          let together = (counts.get(domain) ?? 0) + (domain === home ? 0 : movers.length);
          // A spread counts a VM on both sides of its move, so that no move has to wait for another.
          for (const { left, entered } of crossings)
            together += Number(entered === domain) - Number(left === domain && rule.type === 'colocate');
          return domain !== undefined && together >= least && together <= most;
        };
      }
      case 'separate': {
        const groups = sites.book.groupsOf(rule);
        const own = groups.get(movers[0] ?? '');
        const isNoRival = (vm: string): boolean => (groups.get(vm) ?? own) === own;
        const isOfOneGroup = movers.every(isNoRival);
        return (to) => isOfOneGroup && to.guests.every(({ name }) => isNoRival(name));
      }
      case 'constraint': {
        const holdsOn = this.#goals.testFor(rule, movers, (vm) => sites.hostOf(vm));
        return (to) => holdsOn(to.host.name);
      }
      case 'isolate':
      case 'limit':
        throw new Error(`rule ${rule.name} is judged by host`);
    }
  }
}

function strangerTo({ name, isolations }: Guest, { foreign }: Site): Bar | undefined {
  if (foreign.length === 0) return undefined;
  return isolations[0] ?? (foreign.some((stranger) => stranger.name === name) ? 'a namesake' : undefined);
}

/** An `isolate` that names only one of the guest and a neighbour. */
function intrusionOf({ isolations }: Guest, neighbours: readonly Guest[]): Rule | undefined {
  for (const { isolations: others } of neighbours) {
    if (others === isolations) continue;
    const rule = isolations.find((one) => !others.includes(one)) ?? others.find((one) => !isolations.includes(one));
    if (rule) return rule;
  }
  return undefined;
}
