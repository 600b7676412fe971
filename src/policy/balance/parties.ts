// Which of a host's VMs may move at all.
import { connectedSets } from '../../collections/index.js';
import { compareNames, sameSize, type Rule } from '../../fleet/index.js';
import { whyUpdate } from '../../plan/index.js';
import { changeOf, definitionOf } from '../../provider/index.js';
import type { ProviderDefinition } from '../../provider/api.js';
import { useOf } from './loads.js';
import type { Guest, Party, Site, Sites } from './site.js';

export class Parties {
  readonly #scope: ReadonlySet<string> | undefined;
  readonly #unsettled: ReadonlySet<string>;

  constructor(
    private readonly sites: Sites,
    private readonly definitions: ReadonlyMap<string, ProviderDefinition>,
    private readonly resting: ReadonlySet<string>,
  ) {
    const { underWay = [], doubled = [] } = sites.snapshot;
    this.#scope = sites.balancer.vms && new Set(sites.balancer.vms);
    this.#unsettled = new Set([...underWay, ...doubled.map(({ name }) => name)]);
  }

  /** The host's VMs, with those together that a `colocate` of any priority keeps on one host. */
  on(site: Site): Party[] {
    const guests = site.guests.toSorted((a, b) => compareNames(a.name, b.name));
    const ties = new Map<Rule, Guest[]>();
    for (const guest of guests)
      for (const rule of this.sites.book.on(guest.name))
        if (rule.type === 'colocate' && rule.within === undefined) ties.set(rule, [...(ties.get(rule) ?? []), guest]);
    const sets = ties.size > 0 ? connectedSets(guests, ties.values()) : guests.map((guest) => [guest]);
    return sets.map((set) => this.sites.partyOf(set));
  }

  /** What keeps the party where it is, as far as is quick to tell. */
  whyFixed({ guests }: Party): string | undefined {
    return firstOf(guests, ({ name, seen }) => {
      const { fleet, book, balancer } = this.sites;
      const vm = fleet.vms.get(name);
      if (!vm || this.#scope?.has(name) === false) return "not among the policy's VMs";
      if (vm.host !== undefined) return 'pinned';
      if (!vm.movable) return 'not movable';
      if (this.resting.has(name)) return 'moved within the last hour';
      if (useOf(seen, balancer.resource) === undefined) return 'load not known';
      if (this.#unsettled.has(name) || !sameSize(vm.size, seen.size)) return AWAITS_STEP;
      const follower = book.followers.get(name);
      return follower === undefined ? undefined : `a move may change the settings of ${follower}`;
    });
  }

  /** The rest, which takes hashes and a question to the provider. */
  whyUnsafe({ guests }: Party): string | undefined {
    return firstOf(guests, ({ name, seen }) => {
      const { fleet } = this.sites;
      const vm = fleet.vms.get(name);
      if (!vm || whyUpdate(vm, seen)) return AWAITS_STEP;
      const definition = definitionOf(fleet, vm.provider, this.definitions);
      const change = changeOf(fleet, vm, seen, 'migrate', []);
      if (definition.refusal?.(change)) return 'its provider refuses to migrate it';
      return definition.disruption?.(change) === 'replace' ? 'a migration would replace it' : undefined;
    });
  }
}

const AWAITS_STEP = 'another step is due';

function firstOf(guests: readonly Guest[], objection: (guest: Guest) => string | undefined): string | undefined {
  for (const guest of guests) {
    const why = objection(guest);
    if (why !== undefined) return why;
  }
  return undefined;
}
