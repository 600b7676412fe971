import { append } from '../../collections/index.js';
import { lateValuesOf, membersOf, type Fleet, type Rule } from '../../fleet/index.js';

const books = new WeakMap<Fleet, RuleBook>();
const NO_RULES: readonly Rule[] = [];

/** A fleet's rules of every priority, by what they bind. It lasts as long as the fleet, so that rounds share it. */
export class RuleBook {
  /** By host: the strictest `limit`. */
  readonly limits = new Map<string, Rule & { type: 'limit' }>();
  /** By VM: one whose settings have a late value from it. */
  readonly followers = new Map<string, string>();
  readonly #byVm = new Map<string, Rule[]>();
  readonly #isolations = new Map<string, Rule[]>();
  readonly #hosts = new Map<Rule, ReadonlySet<string>>();
  readonly #groups = new Map<Rule, ReadonlyMap<string, number>>();

  static of(fleet: Fleet): RuleBook {
    const book = books.get(fleet) ?? new RuleBook(fleet);
    books.set(fleet, book);
    return book;
  }

  private constructor({ rules, vms }: Fleet) {
    for (const rule of rules.values()) {
      for (const vm of membersOf(rule)) append(rule.type === 'isolate' ? this.#isolations : this.#byVm, vm, rule);
      if (rule.type === 'pin' || rule.type === 'avoid') this.#hosts.set(rule, new Set(rule.hosts));
      if (rule.type === 'separate')
        this.#groups.set(rule, new Map(rule.groups.flatMap((group, at) => group.map((vm) => [vm, at] as const))));
      if (rule.type === 'limit')
        for (const host of rule.hosts)
          if (rule.max < (this.limits.get(host)?.max ?? Infinity)) this.limits.set(host, rule);
    }
    for (const { name, settings } of vms.values())
      for (const { vm } of lateValuesOf(settings)) this.followers.set(vm, name);
  }

  /** Those that name the VM, but for `isolate`, which binds other VMs too. */
  on(vm: string): readonly Rule[] {
    return this.#byVm.get(vm) ?? NO_RULES;
  }

  isolationsOf(vm: string): readonly Rule[] {
    return this.#isolations.get(vm) ?? NO_RULES;
  }

  /** Of a `pin` or an `avoid`. */
  hostsOf(rule: Rule): ReadonlySet<string> {
    return this.#hosts.get(rule) ?? new Set();
  }

  /** Of a `separate`: each member's group. */
  groupsOf(rule: Rule): ReadonlyMap<string, number> {
    return this.#groups.get(rule) ?? new Map();
  }
}
