// Required rules of every type but `constraint`. Each holds where the VMs run now, and at their homes.
import { membersOf } from './estate.js';

const DRAWS_PER_RULE = 50;

const isMoving = (vm) => vm.on !== undefined && vm.on !== vm.home;
const hostsOf = (vm) => (isMoving(vm) ? [vm.home, vm.on] : [vm.home]);
const residentsOf = (hosts) => hosts.flatMap((host) => host.residents);

function areApart(vms, place) {
  const places = vms.flatMap((vm) => [...new Set(hostsOf(vm).map(place))]);
  return new Set(places).size === places.length;
}

/**
 * There is one rule of a kind in `every` so many hosts. `draw` gives one, or nothing if what it drew would not hold.
 * Those that need whole hosts come first, while there are some whose VMs are in no rule.
 */
const KINDS = [
  {
    every: 200,
    draw({ random, hosts }) {
      const { residents, hasGuests } = random.pick(hosts);
      return !hasGuests && !residents.some(isMoving) && { type: 'isolate', vms: residents };
    },
  },
  {
    every: 100,
    draw({ random, racks }) {
      const rack = random.pick(racks);
      const max = 1 + Math.max(...rack.map(({ residents }) => residents.length));
      return !rack.some(({ hasGuests }) => hasGuests) && { type: 'limit', where: { rack: rack[0].rack }, max };
    },
  },
  {
    every: 20,
    draw({ random, hosts }, some) {
      const vms = some(2, random.pick(hosts).residents);
      return !vms.some(isMoving) && { type: 'colocate', vms };
    },
  },
  {
    every: 20,
    draw({ random, racks }, some) {
      const vms = some(3, residentsOf(random.pick(racks)));
      return !vms.some(isMoving) && { type: 'colocate', vms, within: 'rack' };
    },
  },
  {
    every: 5,
    draw(_, some) {
      const vms = some(3);
      return areApart(vms, (host) => host.rack) && { type: 'spread', vms, across: 'rack' };
    },
  },
  {
    every: 4,
    draw({ random }, some) {
      const vms = some(random.between(2, 6));
      return areApart(vms, (host) => host) && { type: 'spread', vms };
    },
  },
  {
    every: 40,
    draw(_, some) {
      const vms = some(4);
      return areApart(vms, (host) => host) && { type: 'separate', groups: [vms.slice(0, 2), vms.slice(2)] };
    },
  },
  {
    every: 20,
    draw({ random, racks }, some) {
      const vms = some(3, residentsOf([...random.pick(racks), ...random.pick(racks)]));
      return { type: 'pin', vms, where: { rack: [...new Set(vms.flatMap(hostsOf).map(({ rack }) => rack))] } };
    },
  },
  {
    every: 20,
    draw({ random, hosts }, some) {
      const [vms, { rack }] = [some(3), random.pick(hosts)];
      return vms.flatMap(hostsOf).every((host) => host.rack !== rack) && { type: 'avoid', vms, where: { rack } };
    },
  },
];

/** With one moving VM at most, no rule can stand in the way of the moves to the homes. */
function isUsable(rule) {
  const vms = membersOf(rule);
  return new Set(vms).size === vms.length && !vms.some((vm) => vm.isTaken) && vms.filter(isMoving).length <= 1;
}

/** Two VMs in five end in a rule, or less in proportion to `share`. */
export function addRuleMix(estate, share = 1) {
  const { random, vms } = estate;
  const some = (count, among = vms) => Array.from({ length: count }, () => random.pick(among));
  const occupied = {
    random,
    hosts: estate.hosts.filter(({ residents }) => residents.length > 0),
    racks: estate.racks.filter((rack) => residentsOf(rack).length > 0),
  };
  for (const vm of vms) if (isMoving(vm)) vm.on.hasGuests = true;
  for (const { every, draw } of KINDS)
    for (let wanted = estate.oneIn(every / share), draws = wanted * DRAWS_PER_RULE; wanted > 0 && draws > 0; draws--) {
      const rule = draw(occupied, some);
      if (!rule || !isUsable(rule)) continue;
      estate.addRule(rule);
      wanted--;
    }
  const onSsd = vms.filter((vm) => !vm.isTaken && hostsOf(vm).every(({ disk }) => disk === 'ssd'));
  const databases = random.shuffled(onSsd).slice(0, estate.oneIn(5 / share));
  if (databases.length > 0) estate.addRule({ type: 'pin', vms: databases, where: { disk: 'ssd' } });
}
