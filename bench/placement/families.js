// Each family is a pure function from a number of hosts and a seed to `{ model, running, witness }`.
import { Estate, fits, flavour } from './estate.js';
import { addRuleMix } from './rule-mix.js';

const USUAL_LOAD = [0.6, 0.8];

function settled(hosts, seed, load = USUAL_LOAD, options = {}) {
  const estate = new Estate(hosts, seed);
  for (const host of estate.hosts) estate.fill(host, load, options);
  return estate;
}

function finished(estate, shareOfRules) {
  addRuleMix(estate, shareOfRules);
  return estate.documents();
}

/** Every VM runs where it may stay. */
export const steady = (hosts, seed) => finished(settled(hosts, seed));

/** The VMs of a tenth of the hosts have doubled, and no longer fit there together. */
export function grown(hosts, seed) {
  const estate = new Estate(hosts, seed);
  const shuffled = estate.random.shuffled(estate.hosts);
  const hot = shuffled.splice(0, estate.oneIn(10));
  const others = estate.random.shuffled(shuffled.flatMap((host) => estate.fill(host, USUAL_LOAD)));
  for (const host of hot) {
    const present = estate.fill(host, [0.9, 1], { count: 5 });
    for (const vm of present) vm.was = { cpu: vm.cpu / 2, gib: vm.gib / 2 };
    const sizesNow = () => present.map((vm) => vm.was ?? vm);
    // Guests, whose homes are elsewhere, take the room that the growth needs.
    for (let guests = 0; others.length > 0 && (guests < 2 || fits(present, host));) {
      const guest = others.pop();
      if (!fits([...sizesNow(), guest], host)) continue;
      guest.on = host;
      present.push(guest);
      guests++;
    }
  }
  return finished(estate);
}

/** A tenth of the hosts go into maintenance. The others end about 80% full. */
export function drained(hosts, seed) {
  const estate = new Estate(hosts, seed);
  const staying = estate.random.shuffled(estate.hosts);
  const leaving = staying.splice(0, estate.oneIn(10));
  const fill = (host) => estate.fill(host, [0.75, 0.85], { count: estate.random.between(6, 7) });
  const vms = estate.random.shuffled(staying.flatMap(fill));
  for (const host of leaving) {
    host.maintenance = true;
    const guests = vms.splice(-6);
    while (!fits(guests, host)) guests.pop();
    for (const vm of guests) vm.on = host;
  }
  return finished(estate);
}

function nothingRuns(estate) {
  for (const vm of estate.vms) vm.on = undefined;
  return estate;
}

/** A first placement, at 90% in both dimensions. */
export const fresh = (hosts, seed) => finished(nothingRuns(settled(hosts, seed, [0.88, 0.92])));

/** A first placement at 98% to 100% in both dimensions. No catalogue makes the sizes add up. */
export function packed(hosts, seed) {
  const draw = (random) => ({ cpu: random.between(2, 24), gib: random.between(8, 112) });
  return finished(nothingRuns(settled(hosts, seed, [0.98, 1], { draw })), 1 / 4);
}

/** Rings of 2 to 4 large VMs are each given the next one's `host`. No two fit on a host, and 2% of hosts are empty. */
export function swapped(hosts, seed) {
  const estate = new Estate(hosts, seed);
  const { random } = estate;
  const unused = random.shuffled(estate.hosts).slice(estate.oneIn(50));
  const small = () => ({ cpu: random.pick([2, 4, 8]), gib: flavour(random).gib / 2 });
  for (let rings = estate.oneIn(30); rings > 0; rings--) {
    const ring = unused.splice(-random.between(2, 4));
    for (const [index, home] of ring.entries()) {
      const on = ring.at(index - 1);
      Object.assign(estate.add({ cpu: 32, gib: 200 }, home), { on, isPinned: true, isTaken: true });
      estate.fill(home, [0.6, 0.95], { count: 5, draw: small });
    }
  }
  for (const host of unused) estate.fill(host, USUAL_LOAD);
  return finished(estate);
}

/** Each takes VMs that share a host, and gives soft rules of which some must give way. */
const CONTESTS = [
  ([first, second]) => [
    { type: 'spread', vms: [first, second], priority: 'high' },
    { type: 'colocate', vms: [first, second], priority: 'medium' },
  ],
  // One rule outweighs two of a lower priority.
  ([vm]) => [
    { type: 'avoid', vms: [vm], where: { rack: vm.home.rack }, priority: 'medium' },
    { type: 'pin', vms: [vm], where: { rack: vm.home.rack }, priority: 'low' },
    { type: 'pin', vms: [vm], hosts: [vm.home.name], priority: 'low' },
  ],
  // Only the migrations decide.
  ([first, second, third]) => [
    { type: 'spread', vms: [first, second, third], across: 'rack', priority: 'low' },
    { type: 'colocate', vms: [first, second], within: 'rack', priority: 'low' },
  ],
];

/** A steady fleet with one contest of soft rules in 10 hosts, and at least one of each kind. */
export function contested(hosts, seed) {
  const estate = settled(hosts, seed);
  const scenes = estate.random.shuffled(estate.hosts).slice(0, Math.max(CONTESTS.length, estate.oneIn(10)));
  for (const [index, { residents }] of scenes.entries())
    for (const rule of CONTESTS[index % CONTESTS.length](residents)) estate.addRule(rule);
  return finished(estate);
}

/** Three replicas need three racks, and their agents must keep out of one. No one rule shows it. */
export function impossible(hosts, seed) {
  const estate = settled(hosts, seed);
  const homes = estate.random.shuffled(estate.racks).slice(0, 3).map(estate.random.pick);
  const [replicas, agents] = [0, 1].map((index) => homes.map(({ residents }) => residents[index]));
  estate.addRule({ type: 'spread', vms: replicas, across: 'rack' });
  estate.addRule({ type: 'pin', vms: replicas, where: { rack: homes.map(({ rack }) => rack) } });
  for (const [index, agent] of agents.entries()) estate.addRule({ type: 'colocate', vms: [replicas[index], agent] });
  estate.addRule({ type: 'avoid', vms: agents, where: { rack: homes[0].rack } });
  return { ...finished(estate), witness: undefined };
}

export const FAMILIES = [
  { name: 'nothing to do', generate: steady },
  { name: 'load has grown', generate: grown },
  { name: 'a tenth drained', generate: drained },
  { name: 'first placement', generate: fresh },
  { name: 'tight packing', generate: packed },
  { name: 'deadlocked swaps', generate: swapped },
  { name: 'competing soft rules', generate: contested },
  { name: 'impossible', generate: impossible, isImpossible: true },
];
