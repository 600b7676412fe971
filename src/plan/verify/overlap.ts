import { amountOf, dimensionsOf, membersOf, TOLERANCE, type Rule } from '../../fleet/index.js';
import type { Step } from '../plan.js';
import type { StepGraph } from './graph.js';
import type { Transition } from './replay.js';
import { domainOf, partiesOf, type World } from './world.js';

/** A rise counts from the start of its step, and a fall from the end. */
interface Change {
  readonly step: Step;
  readonly amount: number;
}

function collect<Item>(lists: Map<string, Item[]>, key: string | undefined, item: Item): void {
  if (key !== undefined && !lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** Checks that no overlap of the steps can overfill a host or break a required rule, even for a moment. */
export function overlapFaults(start: World, transitions: readonly Transition[], graph: StepGraph): string[] {
  const faults: string[] = [];
  const blame = (step: Step, what: string): void =>
    void faults.push(`${step.id} (${step.action} ${step.vm}) can ${what}`);

  /**
   * At any moment, take the last listed rise that has started. The level is at most all the rises listed up to it,
   * less the falls that it waited for. So if each rise fits on those terms, every schedule fits.
   */
  const watch = (changes: readonly Change[], level: number, max: number, what: string): void => {
    const falls = new Map<string, number>();
    let peak = level;
    for (const { step, amount } of changes) {
      if (amount < 0) falls.set(step.id, -amount);
      else peak += amount;
      if (amount <= 0) continue;
      let excess = peak - max - 2 * TOLERANCE;
      if (excess <= 0) continue;
      for (const id of graph.endedBefore(step)) if ((excess -= falls.get(id) ?? 0) <= 0) break;
      if (excess > 0) blame(step, what);
    }
  };

  const byHost = new Map<string, Transition[]>();
  const byVm = new Map<string, Transition[]>();
  const rank = new Map(transitions.map((transition, index) => [transition, index]));
  for (const transition of transitions) {
    for (const host of new Set([transition.before?.host, transition.after?.host])) collect(byHost, host, transition);
    if (transition.before?.host !== transition.after?.host) collect(byVm, transition.step.vm, transition);
  }
  const headcount = (host: string): Change[] =>
    (byHost.get(host) ?? []).map(({ step, before, after }) => ({
      step,
      amount: Number(after?.host === host) - Number(before?.host === host),
    }));

  for (const [host, local] of byHost)
    for (const dimension of dimensionsOf(local.map(({ step }) => step.size))) {
      const held = (at: Transition['before']): number => (at?.host === host ? amountOf(at.size, dimension) : 0);
      const changes = local.map(({ step, before, after }) => ({ step, amount: held(after) - held(before) }));
      watch(changes, start.load(host, dimension), start.room(host, dimension), `overfill the ${dimension} of ${host}`);
    }

  const check = (rule: Rule): void => {
    const what = `break rule ${rule.name}`;
    const members = membersOf(rule);
    const moves = members.flatMap((vm) => byVm.get(vm) ?? []).sort((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0));
    const startHosts = (): string[] => members.flatMap((vm) => start.vms.get(vm)?.host ?? []);
    switch (rule.type) {
      case 'colocate':
      case 'constraint':
        return;
      case 'pin':
      case 'avoid':
        for (const { step, after } of moves)
          if (after && rule.hosts.includes(after.host) !== (rule.type === 'pin')) blame(step, what);
        return;
      case 'limit':
        for (const host of rule.hosts) watch(headcount(host), start.on(host).length, rule.max, what);
        return;
      case 'spread': {
        const byDomain = new Map<string, Change[]>();
        for (const { step, before, after } of moves) {
          const [from, to] = [before, after].map((at) => at && domainOf(start.fleet, rule.across, at.host));
          if (after && to === undefined) blame(step, what);
          if (from === to) continue;
          collect(byDomain, from, { step, amount: -1 });
          collect(byDomain, to, { step, amount: 1 });
        }
        const atStart = byDomain.size > 0 ? startHosts().map((host) => domainOf(start.fleet, rule.across, host)) : [];
        for (const [domain, changes] of byDomain)
          watch(changes, atStart.filter((one) => one === domain).length, rule.max, what);
        return;
      }
      case 'isolate':
      case 'separate': {
        const partyOf = partiesOf(rule);
        for (const host of new Set([...startHosts(), ...moves.flatMap(({ after }) => after?.host ?? [])])) {
          const traffic = headcount(host);
          for (const [index, { step, amount }] of traffic.entries()) {
            if (amount <= 0 || partyOf(step.vm) === undefined) continue;
            const isRival = (vm: string | undefined): boolean => ![undefined, partyOf(step.vm)].includes(partyOf(vm));
            // Later rivals are judged in their own turn, against this step's VM.
            const rivals = traffic.slice(0, index).filter((change) => isRival(change.step.vm));
            const left = rivals.filter((change) => change.amount < 0).map((change) => change.step);
            const stay =
              start.on(host).filter(({ vm }) => isRival(vm)).length +
              rivals.reduce((sum, change) => sum + change.amount, 0);
            if (stay > 0 || !graph.waitsForAll(step, left)) blame(step, what);
          }
        }
      }
    }
  };
  for (const rule of start.fleet.rules.values()) if (rule.priority === 'required') check(rule);
  return faults;
}
