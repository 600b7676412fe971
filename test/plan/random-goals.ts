import fc from 'fast-check';
import { smallFleets } from './random-fleets.js';

/** What each goal means, by its text, given the host of each VM and the labels of each host. */
export const MEANINGS = new Map();

/** `#` makes the variables of one goal its own. `at` gives a VM's host, and `of` its host's labels. */
const kindsOfGoal = (a, b, c, host, gap) => [
  [`${a} neq ${b}`, (at) => at(a) !== at(b)],
  [`${a} eq ${b} or ${c} eq ${host}`, (at) => at(a) === at(b) || at(c) === host],
  [`${a} eq ${host} implies ${b} neq ${c}`, (at) => at(a) !== host || at(b) !== at(c)],
  [`alldifferent([${a}, ${b}, ${host}])`, (at) => new Set([at(a), at(b), host]).size === 3],
  [`host('${a}', H#), H# \\== ${b}`, (at) => at(a) !== at(b)],
  [`label(${a}, rack, b)`, (_, of) => of(a).rack === 'b'],
  [`label(${a}, rack, R#), label(${b}, rack, R#)`, (_, of) => of(a).rack && of(a).rack === of(b).rack],
  [
    `label(${a}, rack, c, R#), label(${b}, rack, c, S#), R# neq S#`,
    (_, of) => (of(a).rack ?? 'c') !== (of(b).rack ?? 'c'),
  ],
  [
    `labels([${a}, ${b}], floor, [F#, G#]), abs(F# - G#) lte ${gap}`,
    (_, of) => Math.abs(of(a).floor - of(b).floor) <= gap,
  ],
  [`labels([${a}, ${b}, ${c}], floor, L#), sum(L#) gte 6`, (_, of) => of(a).floor + of(b).floor + of(c).floor >= 6],
  [`labels([${a}, ${b}], floor, [F#, G#]), D# is F# - G#, D# >= ${gap}`, (_, of) => of(a).floor - of(b).floor >= gap],
  [
    `(${a} == ${b} -> ${c} \\== ${host} ; member(${c}, [h0, h1]))`,
    (at) => (at(a) === at(b) ? at(c) !== host : at(c) < 'h2'),
  ],
  [`label(${a}, floor, F#), X# :: 1..3, Y# :: 1..3, X# neq Y#, X# * Y# eq F#`, (_, of) => of(a).floor > 1],
  [`\\+ label(${a}, rack, a)`, (_, of) => of(a).rack !== 'a'],
  [`(label(${a}, floor, 1) ; label(${b}, floor, 1))`, (_, of) => of(a).floor === 1 || of(b).floor === 1],
  [`${a} @< ${b}`, (at) => at(a) < at(b)],
  [`(${a} @>= ${b} ; \\+ ${c} @> ${a})`, (at) => at(a) >= at(b) || at(c) <= at(a)],
  [`forall(label(H#, floor, 2), H# neq ${a})`, (_, of) => of(a).floor !== 2],
  [`findall(H#, label(H#, rack, a), L#), memberchk(${a}, L#)`, (_, of) => of(a).rack === 'a'],
  [`label(${a}, floor, F#), D# is F# * 4000000000000000, D# > 9000000000000000`, (_, of) => of(a).floor === 3],
  [`sort([${a}, ${b}, ${c}], S#), length(S#, 2)`, (at) => new Set([a, b, c].map(at)).size === 2],
  [`var(F#), label(${a}, floor, F#), F# mod 2 =:= 1`, (_, of) => of(a).floor % 2 === 1],
  [`once(member(X#, [${a}, ${b}])), X# == ${c}`, (at) => at(a) === at(c)],
  [`label(H#, floor, 2), H# neq ${a}, H# eq ${b}`, (at, of) => of(b).floor === 2 && at(a) !== at(b)],
  [`forall(member(V#, ['${a}', '${b}']), (host(V#, H#), H# \\== ${host}))`, (at) => at(a) !== host && at(b) !== host],
  [`forall(member(H#, [${a}, ${b}]), (label(H#, floor, F#), F# > 1))`, (_, of) => of(a).floor > 1 && of(b).floor > 1],
  [`forall(member(H#, [${a}, ${b}]), H# \\== ${c}), var(H#)`, (at) => at(a) !== at(c) && at(b) !== at(c)],
  [`maplist(=(H#), [${a}, ${b}]), H# neq ${host}`, (at) => at(a) === at(b) && at(a) !== host],
  [`assert(seen#(${a})), \\+ seen#(${b})`, (at) => at(a) !== at(b)],
];
const KINDS = kindsOfGoal().length;

function goalRule(allVms, hosts) {
  return fc.shuffledSubarray(allVms, { minLength: 1, maxLength: Math.min(3, allVms.length) }).chain((vms) => {
    const goal = fc.tuple(fc.nat(KINDS - 1), fc.nat(2), fc.constantFrom(...hosts), fc.nat(1));
    const textOf = ([kind, first, host, gap], index) => {
      const [a, b, c] = [0, 1, 2].map((offset) => vms[(first + offset) % vms.length]);
      const [template, meaning] = kindsOfGoal(a, b, c, host, gap)[kind];
      const text = template.replaceAll('#', index);
      MEANINGS.set(text, meaning);
      return text;
    };
    return fc.record({
      type: fc.constant('constraint'),
      priority: fc.constantFrom('required', 'required', 'required', 'high', 'low'),
      vms: fc.constant(vms),
      goals: fc.array(fc.noBias(goal), { minLength: 1, maxLength: 2 }).map((goals) => goals.map(textOf)),
    });
  });
}

/** Small fleets whose hosts also have a `floor`, with up to two ordinary rules and one or two that have goals. */
export const fleetsWithGoals = smallFleets.chain(({ model, running }) => {
  const hosts = Object.keys(model.hosts);
  return fc
    .tuple(
      fc.tuple(...hosts.map(() => fc.constantFrom(1, 2, 3))),
      fc.array(goalRule(Object.keys(model.vms), hosts), { minLength: 1, maxLength: 2 }),
    )
    .map(([floors, added]) => {
      const copy = structuredClone(model);
      hosts.forEach((host, index) => (copy.hosts[host].labels.floor = floors[index]));
      const rules = [
        ...Object.entries(model.rules).slice(0, 2),
        ...added.map((rule, index) => [`g${index}`, { ...rule }]),
      ];
      return { model: { ...copy, rules: Object.fromEntries(rules) }, running };
    });
});
