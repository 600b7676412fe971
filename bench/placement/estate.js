// A fleet in the making. Each VM has a `home`, where the generator knows that it fits, and runs `on` some host now.
import { randomFrom } from './random.js';

const MIB_PER_GIB = 1024;
const MOST_HOSTS_PER_RACK = 20;
const DIMENSIONS = ['cpu', 'gib'];
const REDRAWS_PER_START = 200;

/** One purchase fills a rack. */
const PURCHASES = [
  { cpu: 64, gib: 256, disk: 'hdd' },
  { cpu: 64, gib: 384, disk: 'ssd' },
  { cpu: 96, gib: 384, disk: 'hdd' },
];

/** A size from a cloud's catalogue. */
export function flavour(random) {
  const cpu = random.pick([2, 4, 4, 8, 8, 12, 16, 24]);
  return { cpu, gib: cpu * random.pick([2, 4, 4, 8]) };
}

export const membersOf = (rule) => rule.vms ?? rule.groups?.flat() ?? [];
const total = (sizes, dimension) => sizes.reduce((sum, size) => sum + size[dimension], 0);
export const fits = (sizes, host) => DIMENSIONS.every((dimension) => total(sizes, dimension) <= host[dimension]);

export class Estate {
  vms = [];
  rules = [];

  constructor(hostCount, seed) {
    if (!Number.isInteger(hostCount) || hostCount < 6) throw new RangeError('a generated fleet has 6 hosts or more');
    this.random = randomFrom(seed);
    const perRack = Math.min(MOST_HOSTS_PER_RACK, Math.floor(Math.sqrt(hostCount)));
    this.racks = [];
    this.hosts = Array.from({ length: hostCount }, (_, index) => {
      const rack = Math.floor(index / perRack);
      const host = { name: `h${index}`, rack: `r${rack}`, ...PURCHASES[rack % PURCHASES.length], residents: [] };
      (this.racks[rack] ??= []).push(host);
      return host;
    });
  }

  /** How many there are of something that comes once in so many hosts. Even the smallest fleet has one. */
  oneIn(hosts) {
    return Math.max(1, Math.round(this.hosts.length / hosts));
  }

  add(size, home) {
    const vm = { ...size, home, on: home };
    home.residents.push(vm);
    this.vms.push(vm);
    return vm;
  }

  /** Adds VMs to a host until its load is from `least` to `most` in both dimensions. */
  fill(host, [least, most], { count = this.random.between(5, 7), draw = flavour } = {}) {
    const miss = (sizes) =>
      DIMENSIONS.reduce((sum, dimension) => {
        const load = (total(host.residents, dimension) + total(sizes, dimension)) / host[dimension];
        return sum + Math.max(0, least - load, load - most);
      }, 0);
    for (;;) {
      let sizes = Array.from({ length: count }, () => draw(this.random));
      for (let redraws = 0; redraws < REDRAWS_PER_START; redraws++) {
        const missed = miss(sizes);
        if (missed === 0) return sizes.map((size) => this.add(size, host));
        const other = sizes.with(this.random.below(count), draw(this.random));
        if (miss(other) <= missed) sizes = other;
      }
    }
  }

  /** A VM is in one rule, or in one set of rules that were made to meet. */
  addRule(rule) {
    for (const vm of membersOf(rule)) vm.isTaken = true;
    this.rules.push(rule);
  }

  /** The fleet document, the `vms` of a snapshot, and each VM's home as the `witness` that a placement exists. */
  documents() {
    // Neither the names nor the order of the VMs may give their homes away.
    const names = new Map(this.random.shuffled(this.vms).map((vm, index) => [vm, `vm${index}`]));
    const named = (vms) => vms.map((vm) => names.get(vm));
    const byVm = (value, vms = [...names.keys()]) => Object.fromEntries(vms.map((vm) => [names.get(vm), value(vm)]));
    const size = ({ cpu, gib }) => ({ cpu, memory: gib * MIB_PER_GIB });
    const hostEntry = ({ name, rack, disk, maintenance, ...capacity }) => [
      name,
      { ...size(capacity), labels: { rack, disk }, ...(maintenance && { maintenance }) },
    ];
    const ruleEntry = (rule, index) => [
      `${rule.type}${index}`,
      { ...rule, ...(rule.vms && { vms: named(rule.vms) }), ...(rule.groups && { groups: rule.groups.map(named) }) },
    ];
    return {
      model: {
        name: 'generated',
        hosts: Object.fromEntries(this.hosts.map(hostEntry)),
        vms: byVm((vm) => ({ ...size(vm), ...(vm.isPinned && { host: vm.home.name }) })),
        rules: Object.fromEntries(this.random.shuffled(this.rules).map(ruleEntry)),
      },
      running: byVm(
        (vm) => ({ host: vm.on.name, ...size(vm.was ?? vm) }),
        [...names.keys()].filter((vm) => vm.on),
      ),
      witness: byVm((vm) => vm.home.name),
    };
  }
}
