import { describe, expect, test } from 'vitest';
import { NO_AUTOMATION } from '../../../src/fleet/index.js';
import { build, problemsOf } from '../documents.js';
import { fleetText } from '../smartfrog/read.js';
import { load, loadSf, refusalOf } from './load.js';

const YAML = `hosts: { a: { count: 2, labels: { rack: a } }, b: {} }
vms: { web: { count: 2, cpu: 1, memory: 1G }, db: { cpu: 1, memory: 1G } }
`;
const SF = `a extends Array { extent 2; generator extends Host { labels:rack "a"; } } b extends Host;
  Small extends DATA VM { cpu 1; memory "1G"; }
  web extends Array { extent 2; generator extends Small; } db extends VM { cpu 1; memory "1G"; }`;
const DEFAULTS = { resource: 'cpu', threshold: 0, minGain: 10, maxMoves: 4, sustainMs: 0, cooldownMs: 60_000 };
const FULL = {
  name: 'even',
  resource: 'memory',
  threshold: 80,
  minGain: 2.5,
  maxMoves: 1,
  vms: ['web0', 'web1'],
  hosts: ['a0', 'a1'],
  sustainMs: 90_000,
  cooldownMs: 600_000,
};
const FULL_YAML = `movesPerHour: 0
policies:
  even: { type: balance, resource: memory, threshold: 80%, minGain: 2.5, maxMoves: 1,
    vms: [web], where: { rack: a }, sustain: 90, cooldown: 10m }`;

describe('in YAML', () => {
  test('a model that asks nothing of the daemon has no automation', () => {
    expect(build(YAML).automation).toEqual(NO_AUTOMATION);
  });

  test('every key is read', () => {
    expect(build(YAML + FULL_YAML)).toMatchObject({ automation: { movesPerHour: 0, balancers: [FULL] }, problems: [] });
  });

  test('all is optional, and the order is that of the model', () => {
    const names = ['z', '10', 'a', '2'];
    const { automation } = build(
      `${YAML}policies: { ${names.map((name) => `${name}: { type: balance }`).join(', ')} }`,
    );
    expect(automation.balancers).toEqual(names.map((name) => ({ name, ...DEFAULTS })));
  });

  test.each([
    ['threshold: 0.8', /\[0.8\] warning: policy `p`: .* only 0.8% \(write `80`/],
    ['minGain: 0.07', /warning.*write `7` if/],
    ['threshold: 101', /\[101\] error.*from 0 to 100/],
    ['minGain: 0%', /error.*above 0/],
    ['maxMoves: 0', /error.*1 or more/],
    ['resource: disk', /unknown resource `disk`.*`cpu` or `memory`/],
    ['cooldown: soon', /\[soon\].*a duration/],
    ['sustain: -1', /a duration/],
    ['sustain: 1e300', /365 days/],
    ['treshold: 5', /did you mean `threshold`/],
    ['vms: [wbe]', /unknown VM `wbe`.*`web`/],
    ['vms: ', /`vms` has no value/],
    ['hosts: []', /warning.*matches no host.*remove the policy/],
    ['hosts: [b], where: { rack: a }', /both given/],
  ])('%s is pointed out', (keys, problem) => {
    expect(problemsOf(`${YAML}policies: { p: { type: balance, ${keys} } }`)).toEqual([expect.stringMatching(problem)]);
  });

  test.each([
    ['policies: { p: { type: balance, threshold: "0.8 %" } }', []],
    ['policies: { p: {} }', [/`type` is missing/]],
    ['policies: { p: { type: balanse } }', [/did you mean `balance`/]],
    ['movesPerHour: 1.5', [/a whole number, 0 or more/]],
  ])('%s gives %s', (text, problems) => {
    expect(problemsOf(YAML + text)).toEqual(problems.map((problem) => expect.stringMatching(problem)));
  });
});

describe('in SmartFrog', () => {
  test('every key is read, at any depth and in order', async () => {
    const { automation, warnings } = await loadSf(`${SF} movesPerHour 7;
      tuning extends { even extends Balance {
        resource "memory"; threshold "80%"; minGain 2.5; maxMoves 1; vms [web]; where:rack "a"; sustain 90; cooldown "10m";
      } }
      any extends Balance { hosts [LAZY a, "b"]; vms NULL; }`);
    expect(automation.balancers).toEqual([FULL, { name: 'any', ...DEFAULTS, hosts: ['a0', 'a1', 'b'] }]);
    expect([automation.movesPerHour, warnings]).toEqual([7, []]);
  });

  test('an included document brings its policies and its budget', async () => {
    const files = { 'fleet.sf': fleetText(`${SF} #include "more.yaml"\n even:maxMoves 3;`), 'more.yaml': FULL_YAML };
    expect((await load(files)).automation).toMatchObject({ movesPerHour: 0, balancers: [{ ...FULL, maxMoves: 3 }] });
  });

  test.each([
    ['p extends Balance { cooldown 2h; }', /\[h\].*not as a unit.*"5h"/],
    ['p extends Balance { sustain 500ms; }', /\[ms\] error.*not as a unit/],
    ['p extends Balance { cooldown 1d; }', /\[1d\].*as seconds.*"1d"/],
    ['p extends Balance { when false; }', /takes no `when`/],
    ['p extends Balance { vms [b]; }', /`b` is a host, not a VM/],
    ['-- extends Balance;', /this policy has no name/],
    ['p extends Balance; g extends { p extends Balance; }', /two policies are named `p`/],
  ])('%s is refused', async (body, problem) => {
    const errors = (await refusalOf(`${SF} ${body}`)).filter((line) => line.includes('error'));
    expect(errors).toEqual([expect.stringMatching(problem)]);
  });
});
