// Seeded problems for `allocate`, and a check of its answers that shares no code with it.

export function randomNumbers(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const total = (rows, position) => rows.reduce((sum, row) => sum + row[position], 0);
const sum = (row) => row.reduce((a, b) => a + b, 0);

/** Each gives one consumer's needs, in no particular unit. */
export const NEEDS = {
  uniform: (random, positions) => Array.from({ length: positions }, () => 0.1 + random()),
  opposed(random, positions) {
    const shares = Array.from({ length: positions }, () => 0.02 + random() ** 3);
    const size = 0.5 + random();
    return shares.map((share) => (size * share) / sum(shares));
  },
  flavours(random, positions) {
    const size = 2 ** Math.floor(5 * random() ** 1.5);
    return Array.from({ length: positions }, (_, position) => size * (position > 0 && random() < 0.3 ? 2 : 1));
  },
  'a few large'(random, positions) {
    const size = random() < 0.09 ? 12 : 1;
    return Array.from({ length: positions }, () => size * (0.8 + 0.4 * random()));
  },
};

/** Pairs to keep together, groups of 5 and one of half as many as the providers to keep apart, and pins. */
function rulesFor(random, providers, needs) {
  const bySize = [...needs.keys()].sort((a, b) => sum(needs[a]) - sum(needs[b]));
  const small = bySize.slice(0, Math.floor(0.8 * needs.length));
  const take = (count) => Array.from({ length: count }, () => small.splice(Math.floor(random() * small.length), 1)[0]);
  return {
    together: Array.from({ length: providers / 2 }, () => take(2)),
    apart: [take(providers / 2), ...Array.from({ length: providers / 2 }, () => take(5))],
    pinned: take(providers / 4).map((consumer, index) => [consumer, index * 4]),
  };
}

/** The needs add up to `load` of the capacity in each position. Groups and pins hold indices. */
export function generate({ providers = 200, consumers = 2000, seed = 1, load = 0.85, positions, shape, ...traits }) {
  const random = randomNumbers(seed);
  const capacities = Array.from({ length: providers }, () => {
    const size = traits.unequal ? 4 + 4 * Math.floor(3 * random()) : 0;
    return Array.from({ length: positions }, () => (size ? size * (115 + Math.floor(20 * random())) : 1000));
  });
  const raw = Array.from({ length: consumers }, () => NEEDS[shape](random, positions));
  const scales = capacities[0].map((_, position) => (load * total(capacities, position)) / total(raw, position));
  const needs = raw.map((need) => need.map((amount, position) => Math.round(amount * scales[position])));
  if (traits.largeLast) needs.sort((a, b) => sum(a) - sum(b));
  return { capacities, needs, ...(traits.rules && rulesFor(random, providers, needs)) };
}

/** `placed` has a provider's index for each consumer. */
export function isValid({ capacities, needs, together = [], apart = [], pinned = [] }, placed) {
  if (placed.length !== needs.length || !placed.every((provider) => provider in capacities)) return false;
  const room = capacities.map((capacity) => [...capacity]);
  needs.forEach((need, consumer) => need.forEach((amount, position) => (room[placed[consumer]][position] -= amount)));
  const providersOf = (group) => new Set(group.map((consumer) => placed[consumer])).size;
  return (
    room.flat().every((amount) => amount >= 0) &&
    together.every((group) => providersOf(group) <= 1) &&
    apart.every((group) => providersOf(group) === new Set(group).size) &&
    pinned.every(([consumer, provider]) => placed[consumer] === provider)
  );
}
