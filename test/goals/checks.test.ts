import { expect, test } from 'vitest';
import { openModel } from '../../src/workspace/open.js';
import { OPTIONS } from '../language/evaluate.js';
import { failureOf, summary } from '../model/documents.js';
import { project } from '../support/project.js';

const smartFrog = (body) => `#include "/sf/fleet.sf"
sfConfig extends Fleet {
  nodes extends Array { prefix "h"; extent 2; generator extends Host { cpu 4; memory "8GiB"; labels:floor sfIndex; labels:role "db"; } }
  db extends VM { cpu 1; memory "1GiB"; }
  cache extends db { name "cache-1"; }
  other extends db;
  web extends Array { extent 2; generator extends db; }
  near extends PlacementConstraint { vms [web, db, cache]; ${body} }
}`;
const yaml = (rule) => `hosts: { h: { count: 2, cpu: 4, memory: 8GiB, labels: { floor: 1 } } }
vms: { web: { count: 2, cpu: 1, memory: 1GiB }, DB: { cpu: 1, memory: 1GiB } }
rules:
  near:
    type: constraint
    ${rule}`;
const open = (name, text, others = {}) => openModel(project({ [name]: text, ...others }).path(name), OPTIONS);
const goal = (text) => `[sfConstraint] -- "${text}";`;

test.each([
  [goal('db neq web0 web1'), /^8 \[web1\] error: rule `near`: expected an operator/],
  [
    goal('(db eq h0 ; lable(db, floor, 1))'),
    /\[lable\(db, floor, 1\)\] .* unknown predicate `lable\/3` \(did you mean `label`/,
  ],
  [goal('db neq other'), /\[other\] .* `other` names a VM that the rule does not list/],
  [goal("host('cache-2', H), H neq web0"), /\['cache-2'\] .* lists no VM `cache-2` \(did you mean `cache-1`/],
  [goal('label(db, flor, 1)'), /\[flor\] .* no host has the label `flor` \(did you mean `floor`/],
  [goal('db neq web'), /\[db neq web\] .* a list stands here for one host/],
  [goal('\\\\+ member(web, [h0])'), /\[member\(web, \[h0\]\)\] .* a list stands here/],
  [goal('alldifferent([web, [db]])'), /a list stands here/],
  [`bad [0, 1]; ${goal('label(db, floor, F), F neq bad')}`, /\[F neq bad\] .* a list stands here/],
  [goal('label(db, floor, [0, 1])'), /a list stands here/],
  [goal('label(db, floor, 0) or db eq web0'), /`or` takes comparisons.*write `\(A ; B\)`/],
  [goal('db'), /\[db\] .* a host is no goal/],
  [goal("once(source('a.pl'))"), /\[source\('a.pl'\)\] .* loads its files once/],
  [goal("source('a.pl'), db neq web0"), /cannot find the logic file `a.pl`/],
  [goal(''), /its goals ask for nothing/],
  ['', /\[near\] .* there is no goal/],
  ['[sfConstraint] -- 3;', /\[3\] .* a goal must be a string/],
  [`mate other; ${goal('mate neq db')}`, /`other` is not a VM that the rule lists/],
  [`data extends { a 1; } ${goal('data neq db')}`, /a goal cannot use this component/],
])('%s is refused', async (body, problem) => {
  expect(await failureOf(() => open('fleet.sf', smartFrog(body)))).toEqual([expect.stringMatching(problem)]);
});

test.each([
  ['db neq wbe0', /\[wbe0\] warning: .* is no host \(did you mean `web0`/],
  ["member(db, [h0, 'h7'])", /warning: .* `h7` .* is no host/],
  ['label(db, role, bd)', /\[bd\] warning: .* no host has a label with the value `bd`/],
  ['label(db, flor, 0, 1)', /\[flor\] warning: .* no host has the label `flor`/],
  ['label(web0, role, R), R neq db', /\[db\] warning: .* is also the value of a label/],
  ["label(db, floor, F), F neq '1'", /warning: .* `floor` is never `'1'` \(write `1`/],
  ['labels(web, role, [R, _]), member(R, [dbs])', /warning: .* `role` is never `dbs` \(did you mean `db`/],
  ['label(db, role, R), R neq 1', /warning: .* `role` is never `1`/],
  ['db neq 1', /warning: .* a host is never the number 1/],
  ['label(db, floor, Floor), Floor > 0, Floor = Flor', /warning: .* `Flor` is named only once.*did you mean `Floor`/],
])('%s gets a warning', async (text, problem) => {
  const { warnings } = await open('fleet.sf', smartFrog(goal(text)));
  expect(warnings.map(summary)).toEqual([expect.stringMatching(problem)]);
});

test.each([
  'label(db, role, none, R), R neq none',
  'label(db, role, none, none)',
  'label(db, floor, F), F neq 7, label(db, role, _Any)',
  'member(Group, [web, cache-1]), Group = [_ | _], web = [_, _]',
  'member([db, web0], [[h0, h1], [h1, h0]])',
])('%s is no slip', async (text) => {
  expect((await open('fleet.sf', smartFrog(goal(text)))).warnings).toEqual([]);
});

test.each([
  ['vms: [web]\n    goals: >\n      web0 neq web1,\n      label(web0, flor, 1)', /^9 \[flor\]/],
  ["vms: [web]\n    goals: ['web0 neq ''h0'', odd(web1)']", /^7 \[odd\(web1\)\]/],
  ['vms: [web]\n    goals: web0 neq web1, odd(web1)', /^7 \[odd\(web1\)\]/],
  ['vms: [web, DB]\n    goals: DB neq web0', /`DB` is a variable here/],
  ['vms: [DB]\n    goals: alldifferent(web)', /\[web\] .* does not list/],
  ['vms: [web]\n    goals: web0 neq x\n    values: { x: { a: 1 } }', /\[\{ a: 1 \}\] .* cannot use this value/],
  ['vms: [web]\n    goals: []', /there is no goal/],
])('in YAML, %j is refused', async (rule, problem) => {
  expect(await failureOf(() => open('fleet.yaml', yaml(rule)))).toEqual([expect.stringMatching(problem)]);
});

test('in JSON too, an error points into the string', async () => {
  const rules = { near: { type: 'constraint', vms: ['a'], goals: 'a neq "h", odd(a)' } };
  const text = JSON.stringify({ hosts: { h: {} }, vms: { a: { cpu: 1, memory: 1024 } }, rules });
  expect(await failureOf(() => open('fleet.json', text))).toEqual([expect.stringContaining('[odd(a)]')]);
});

test('the attributes that goals name become values, and the rule is plain data', async () => {
  const attributes = 'max 2; unused LAZY db:cpu; main db; mixed [cache, 1.5, "x"]; best nodes:h1; all nodes;';
  const goals = goal("source('lib/a.pl'), fine(max, main, mixed, best, all, web)");
  const files = { 'lib/a.pl': ":- source('b.pl').", 'lib/b.pl': 'fine(_, _, _, _, _, _).' };
  const { fleet, warnings } = await open('fleet.sf', smartFrog(attributes + goals), files);
  const rule = fleet.rules.get('near');
  expect(warnings).toEqual([]);
  expect(rule.vms).toEqual(['web0', 'web1', 'db', 'cache-1']);
  expect(Object.fromEntries(rule.values)).toEqual({
    max: 2,
    main: { vm: 'db' },
    mixed: [{ vm: 'cache-1' }, 1.5, 'x'],
    best: 'h1',
    all: ['h0', 'h1'],
    web: [{ vm: 'web0' }, { vm: 'web1' }],
  });
  expect(rule.sources.map(({ text }) => text)).toEqual(Object.values(files));
  expect(structuredClone(rule)).toEqual(rule);
});

test('a rule in an included document is the same rule', async () => {
  const included = { 'rest.yaml': yaml('vms: [web]\n    goals: alldifferent(web), web0 neq x\n    values: { x: h0 }') };
  const text = '#include "/sf/fleet.sf"\nsfConfig extends Fleet { #include "rest.yaml" }';
  const [direct, indirect] = [await open('rest.yaml', included['rest.yaml']), await open('fleet.sf', text, included)];
  const gist = ({ fleet }) => [...fleet.rules.values()].map(({ vms, values, goals }) => [vms, values, goals[0].text]);
  expect(gist(indirect)).toEqual(gist(direct));
});
