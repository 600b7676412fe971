import { describe, expect, test } from 'vitest';
import { drawn, ESC, widestLine } from './fake-terminal.js';
import { awkward, large, plan, score, shop, size, view } from './fleets.js';

const squeezed = (text) => text.replace(/\s/g, '');
const create = (vm, given = {}) => ({ action: 'create', vm, host: 'h1', ...given });

test('shows each step, each host before and after, and what is proved', () => {
  expect(drawn('plan', shop, 80)).toBe(`shop · 3 hosts · 3 VMs · 1 rule

  → migrate  db    h1 → h3  h1 is in maintenance
  + create   web2  h2       2 cpu, 4 GiB · after db
  - delete   old   h2       no longer in the model

  host  rack  cpu                   memory
  h1    a     ░░░░░░░░░░ 60% →  0%  ░░░░░░░░░░ 50% →  0%  maintenance
  h2    a     ███░░░░░░░ 30% → 30%  ███░░░░░░░ 30% → 30%
  h3    b     ████████░░ 20% → 80%  ███████░░░ 20% → 70%

Foreign VMs (they take room and are never touched)
  legacy  h2  1 cpu, 2 GiB

1 to create, 1 to migrate, 1 to delete. No plan migrates fewer.
`);
});

test('shows disruption, soft rules that give way, unreachable hosts and held VMs', () => {
  const text = drawn('plan', awkward);
  expect(text).toContain('is in maintenance · restarts');
  expect(text).toContain('since it was made · replaces: data will be lost');
  expect(text).toContain('1 VM restarts. 1 VM is replaced, and its data will be lost.');
  expect(text).toMatch(/web-apart +high +it needs 4 values/);
  expect(text).toMatch(/h4 +ssh: .* no route to host after 3 attempts/);
  expect(text).toMatch(/Held until an unreachable host answers\n {2}cache/);
});

test('shortens a long list of steps to wait for', () => {
  const steps = [...'abcde'].map((vm) => create(vm));
  const last = create('z', { after: ['s1', 's2', 's3', 's4', 's5'] });
  expect(drawn('plan', { ...shop, plan: plan([...steps, last]) })).toContain('after a, b and 3 more');
});

test('counts a VM that goes by way of a spare host once', () => {
  const move = (from, to, after = []) => ({ action: 'migrate', vm: 'db', from, to, after });
  const text = drawn('plan', { ...shop, plan: plan([move('h1', 'h2'), move('h2', 'h3', ['s1'])]) });
  expect(text).toContain('after its earlier step');
  expect(text).toContain('1 to migrate in 2 steps.');
});

test('a destroy has no bars and claims no proof', () => {
  const text = drawn('plan', { ...shop, plan: plan([{ action: 'delete', vm: 'db', host: 'h1' }]), destroying: true });
  expect(text).toMatch(/- delete {2}db {2}h1\n\nForeign VMs.*\n.*\n\n1 to delete\.\n$/);
});

test('names and reasons cannot drive the terminal or forge a line', () => {
  const text = drawn('plan', { ...shop, plan: plan([create(`a${ESC}[2Jb`, { because: 'x\nNo changes.\r' })]) });
  expect(text).toContain('a\uFFFD[2Jb  h1  x No changes.\uFFFD');
});

describe('host load', () => {
  const loadOf = (host, vmSize) =>
    drawn('plan', { ...view({ hosts: { h1: host } }), plan: plan([create('a', { size: vmSize })]) });

  test('is a share of the room, after reserve and overcommit', () => {
    expect(loadOf({ overcommit: { cpu: 4 }, reserve: { memory: 4096 } }, size(2, 4))).toMatch(/0% → 5% .* 0% → 25%/);
  });

  test('is never rounded to empty, to full or to within the room', () => {
    expect(loadOf({}, size(0.01, 19.99))).toContain('█░░░░░░░░░ 0% → 1%  █████████░ 0% → 99%');
    expect(loadOf({}, size(10.01, 20))).toMatch(/101% .* 100% {2}over 100%/);
  });

  test('has a further dimension only when it is in use', () => {
    const host = { capacity: { cpu: 10, memory: 20480, gpu: 4 } };
    expect(loadOf(host, size(2, 4, { gpu: 0 }))).not.toContain('gpu');
    expect(loadOf(host, size(2, 4, { gpu: 3 }))).toMatch(/gpu\n.*75%/);
  });

  test('is not guessed for an unreachable host of unknown size', () => {
    expect(drawn('plan', awkward)).toMatch(/h4 +\? +\? +\? +unreachable\n/);
  });

  test.each([
    ['zone', { zone: 'z', rack: 'a' }, { apart: { across: 'zone' } }],
    ['rack', { zone: 'z', rack: 'a' }, {}],
    ['row', { zone: 'z' }, {}],
  ])('is labelled by %s', (title, labels, rules) => {
    const hosts = { h1: { labels }, h2: { labels: { row: '1' } }, h3: { labels: { row: '2' } } };
    expect(drawn('plan', { ...view({ hosts, rules }), plan: plan([create('a')]) })).toContain(`host  ${title}`);
  });
});

describe('the proof', () => {
  const soft = { a: { priority: 'high' }, b: { priority: 'low' } };
  test.each([
    ['optimal', {}, {}, {}, 'No VM has to move.'],
    ['optimal', soft, { migrations: 2 }, { migrations: 2 }, 'No plan migrates fewer and keeps every rule.'],
    ['optimal', soft, { low: 1 }, { low: 1 }, 'No plan does better on the soft rules.'],
    ['optimal', soft, { low: 1, migrations: 1 }, { low: 1, migrations: 1 }, 'or as well with fewer migrations.'],
    [
      'feasible',
      {},
      { migrations: 5 },
      { migrations: 3 },
      'No plan migrates fewer than 3; this one is not proved best.',
    ],
    ['feasible', {}, { migrations: 5 }, {}, 'A plan may exist that migrates fewer; this one is not proved best.'],
    [
      'feasible',
      soft,
      { low: 1, migrations: 5 },
      { low: 1, migrations: 3 },
      'as well on the soft rules migrates fewer than 3;',
    ],
    ['feasible', soft, { high: 1 }, { migrations: 3 }, 'A plan may exist that breaks fewer high-priority rules;'],
    ['feasible', soft, { high: 2 }, { high: 1 }, 'No plan breaks fewer than 1 high-priority rule;'],
    ['feasible', soft, { low: 3 }, { low: 2 }, 'as well on stronger rules breaks fewer than 2 low-priority rules;'],
  ])('%s, with rules %j, score %j and bound %j', (status, rules, scored, bound, claim) => {
    const proved = plan([create('a')], { status, score: score(scored), bound: score(bound) });
    expect(drawn('plan', { ...view({ rules }), plan: proved })).toContain(claim);
  });
});

describe('an empty plan', () => {
  test('says that the fleet matches the model', () => {
    expect(drawn('plan', { ...shop, plan: plan([]) })).toMatch(/\n\nNo changes. The fleet matches the model.\n$/);
  });

  test('does not say so while VMs are held, and still lists broken rules', () => {
    const text = drawn('plan', { ...awkward, plan: { ...awkward.plan, steps: [] } });
    expect(text).toContain('No changes. 1 VM is held.');
    expect(text).toContain('web-apart');
    expect(text).not.toContain('matches');
  });
});

describe('width', () => {
  test.each([40, 60, 80, 120])('no line exceeds %i columns, and no reason is lost', (columns) => {
    for (const [each, reason] of [
      [shop, shop.plan.steps[0].because],
      [awkward, awkward.plan.steps[0].because],
      [large(100), '10 hosts are in maintenance'],
    ]) {
      const text = drawn('plan', each, columns);
      expect(widestLine(text)).toBeLessThanOrEqual(columns);
      expect(squeezed(text)).toContain(squeezed(reason));
    }
  });

  test('shortened host names can still be told apart', () => {
    const hosts = Object.fromEntries([1, 2].map((n) => [`${'very-long-name-'.repeat(5)}${n}`, {}]));
    expect(drawn('plan', { ...view({ hosts }), plan: plan([create('a')]) }, 80)).toMatch(/….*name-1 .*\n.*….*name-2 /);
  });

  test('a pipe gets each step whole, on one line', () => {
    const { vm, from, to, because } = awkward.plan.steps[0];
    expect(drawn('plan', awkward)).toContain(`${vm}  ${from} → ${to}  ${because}`);
  });
});

describe('a plan of thousands of steps', () => {
  const huge = large(5000);

  test('fits two screens, with its harm in sight', () => {
    const text = drawn('plan', huge, 80);
    expect(text.split('\n').length).toBeLessThanOrEqual(48);
    expect(text).toContain('migrate 1,500 VMs · restarts');
    expect(text).toMatch(/delete 30 VMs\n +30 {2}no longer in the model · old0, old1/);
    expect(text.replace(/\s+/g, ' ')).toMatch(/precious .* replaces: data will be lost/);
    expect(text).toMatch(/h500 .* 60% → 80%/);
    expect(text).toContain('and 4,992 more hosts');
    expect(text).toContain('--full or --json lists everything');
  });

  const summaryOf = (step) =>
    drawn('plan', { ...shop, plan: plan(Array.from({ length: 60 }, (_, n) => ({ vm: `vm${n}`, ...step(n) }))) });
  const move = (reason, because) => ({ action: 'migrate', from: 'h1', to: 'h2', reason, because });

  test('gives the total size of its creates', () => {
    const step = (n) => ({ action: 'create', host: 'h1', size: size(0.1, 1, { gpu: n % 2 }), because: `size ${n}` });
    expect(summaryOf(step)).toContain('60  6 cpu, 60 GiB, 30 gpu in all · vm0');
  });

  test.each([
    ['maintenance', (n) => `h${n % 30} is in maintenance`, '30 hosts are in maintenance'],
    ['shortage', (n) => `h${n % 30} is short of cpu`, '30 hosts are short of room'],
    ['rule', (n) => `mends rule r${n}`, 'to mend or keep rules'],
    ['room', (n) => `makes room for new${n}`, 'to make room for other VMs'],
  ])('has one row for the reason %s, however many names it has', (reason, because, text) => {
    expect(summaryOf((n) => move(reason, because(n)))).toContain(`60  ${text} · vm0`);
  });

  test('names hosts and rules where they are few', () => {
    const text = summaryOf((n) =>
      n < 40 ? move('shortage', `h${n % 2} is short of cpu`) : move('rule', 'mends rule apart'),
    );
    for (const row of ['h0 is short of cpu', 'h1 is short of cpu', 'mends rule apart'])
      expect(text).toContain(`20  ${row}`);
  });

  test('is listed in full on request', () => {
    const text = drawn('plan', { ...huge, allSteps: true });
    expect(text.match(/^ {2}[-+~→] /gm)).toHaveLength(huge.plan.steps.length);
    expect(text.match(/^ {2}h\d+ /gm)).toHaveLength(5000);
    expect(text).not.toContain('--full');
  });
});
