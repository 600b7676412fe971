import { expect, test } from 'vitest';
import { verify } from '../../src/plan/index.js';
import { fleetOf, snapshotOf } from '../support/planning.js';

const size = (cpu, more = {}) => ({ cpu, memory: 1024, ...more });
const HOSTS = { a: { cpu: 4, memory: 8192 }, b: { cpu: 4, memory: 8192 }, c: { cpu: 4, memory: 8192 } };

/** Steps are written as `action vm host [to] [after IDS]`, and are called s1, s2 and so on. */
function faultsOf({ hosts, vms, rules = {}, running = {}, observed, steps: lines, claims }) {
  const fleet = fleetOf({ hosts: { ...HOSTS, ...hosts }, vms, rules });
  const snapshot = snapshotOf(fleet, running, observed);
  const placement = new Map([...snapshot.vms].map(([name, { host }]) => [name, host]));
  const steps = lines.map((line, i) => {
    const [words, after] = line.split(' after ');
    const [action, vm, host, to] = words.split(' ');
    if (action === 'delete') placement.delete(vm);
    else placement.set(vm, to ?? host);
    const { size } = fleet.vms.get(vm) ?? snapshot.vms.get(vm);
    return {
      id: `s${i + 1}`,
      action,
      vm,
      size,
      ...(to ? { from: host, to } : { host }),
      after: after?.split(' ') ?? [],
    };
  });
  const score = { migrations: steps.filter((step) => step.action === 'migrate').length };
  return verify(fleet, snapshot, { placement, steps, broken: [], held: [], score, ...claims });
}

const x = size(1);
const two = { x, y: x };
const chain = { running: { x: 'a', y: 'b' }, steps: ['migrate y b c', 'migrate x a b'] };
const detour = { vms: { x }, running: { x: 'a' }, steps: ['migrate x a b', 'migrate x b c after s1'] };
const move = { vms: { x }, running: { x: 'a' }, steps: ['migrate x a b'] };
const idle = { vms: { x }, running: { x: 'a' }, steps: [] };

test.each([
  ['overfill the cpu of b', { vms: { x: size(3), y: size(3) } }],
  ['break rule r', { vms: two, rules: { r: { type: 'spread', vms: ['x', 'y'] } } }],
  ['break rule r', { vms: two, rules: { r: { type: 'isolate', vms: ['y'] } } }],
  ['break rule r', { vms: two, rules: { r: { type: 'separate', groups: [['x'], ['y']] } } }],
  ['break rule r', { vms: two, rules: { r: { type: 'limit', hosts: ['b'], max: 1 } } }],
])('a chain that could %s needs its wait (%#)', (fault, model) => {
  expect(faultsOf({ ...model, ...chain })).toEqual([`s2 (migrate x) can ${fault}`]);
  expect(faultsOf({ ...model, ...chain, steps: ['migrate y b c', 'migrate x a b after s1'] })).toEqual([]);
});

test.each([
  ['can break rule r', { ...detour, rules: { r: { type: 'avoid', vms: ['x'], hosts: ['b'] } } }],
  ['can break rule r', { ...detour, rules: { r: { type: 'pin', vms: ['x'], hosts: ['a', 'c'] } } }],
  ['leaves its pin', { ...move, vms: { x: size(1, { host: 'a' }) } }],
  ['enters a host in maintenance', { ...detour, hosts: { b: { ...HOSTS.b, maintenance: true } } }],
  ['may overlap another step', { ...detour, steps: ['migrate x a b', 'migrate x b c'] }],
  ['no earlier step', { ...detour, steps: ['migrate x a b after s2', 'migrate x b c after s1'] }],
  ['not movable', { ...move, vms: { x: size(1, { movable: false }) } }],
  ['expects its VM elsewhere', { ...move, running: { x: 'c' } }],
  ['expects its VM elsewhere', { ...move, steps: ['create x b'] }],
  ['unreachable', { ...move, observed: { b: { reachable: false } } }],
  ['overfill the cpu of b', { ...detour, observed: { b: { foreign: [{ name: 'other', ...size(4) }] } } }],
  ['where the placement has it', { ...move, claims: { placement: new Map([['x', 'c']]) } }],
  ['and says 0', { ...move, claims: { score: { migrations: 0 } } }],
  ['deletes a VM that is in the model', { ...idle, steps: ['delete x a'] }],
  ['deletes a protected VM', { vms: {}, running: { x: { host: 'a', protect: true, ...x } }, steps: ['delete x a'] }],
  ['never deleted', { ...idle, vms: {}, running: { x: { host: 'a', ...x } } }],
  ['never created', { ...idle, running: {} }],
  ['never resized', { ...idle, running: { x: { host: 'a', cpu: 2 } } }],
  ['never updated', { ...idle, running: { x: { host: 'a', running: false } } }],
  ['never updated', { ...idle, running: { x: { host: 'a', unfinished: 'no disk' } } }],
  ['ends over its cpu', { ...idle, vms: { x: size(5) } }],
  ['does not end empty', { ...idle, hosts: { a: { ...HOSTS.a, maintenance: true } } }],
  [
    'rule r is broken at the end',
    { ...idle, rules: { r: { type: 'pin', vms: ['x'], hosts: ['b'], priority: 'low' } } },
  ],
  [
    'before a VM that it depends on',
    { vms: { x, y: size(1, { dependsOn: ['x'] }) }, steps: ['create x a', 'create y a'] },
  ],
])('a plan is refused: %s (%#)', (fault, plan) => {
  expect(faultsOf(plan)).toEqual([expect.stringContaining(fault)]);
});

test.each([
  ['along a chain', ['s1', 's2 s4', 's3 s5'], []],
  ['by steps that wait for the same ones', ['s1 s2 s3', 's1 s2 s3', 's1 s2 s3'], []],
  ['by steps that each wait for their own', ['s1', 's2', 's3'], []],
  ['where an earlier step could have used other room', ['s1 s2 s3', 's1', 's2'], []],
  ['but not from a step that is not waited for', ['s1', 's1 s2', 's2 s4'], ['s6']],
  ['nor twice by steps that may overlap', ['s1 s2 s3', 's1', 's1'], ['s6']],
  ['and only once', ['s1', 's1 s4', 's2 s3 s5'], ['s5']],
])('room that was freed is counted %s', (_, waits, culprits) => {
  const [leaving, arriving] = [
    ['l0', 'l1', 'l2'],
    ['n0', 'n1', 'n2'],
  ];
  const faults = faultsOf({
    hosts: { a: { cpu: 3, memory: 8192 } },
    vms: { l: size(1, { count: 3 }), n: size(1, { count: 3 }) },
    running: Object.fromEntries(leaving.map((vm) => [vm, 'a'])),
    steps: [
      ...leaving.map((vm) => `migrate ${vm} a b`),
      ...arriving.map((vm, i) => `create ${vm} a after ${waits[i]}`),
    ],
  });
  expect(faults.map((fault) => fault.split(' ')[0])).toEqual(culprits);
});

test('a group enters a host only after all of another have left it', () => {
  const handover = (wait) =>
    faultsOf({
      vms: { old: size(1, { count: 2 }), new: size(1, { count: 2 }) },
      rules: { r: { type: 'separate', groups: [['old'], ['new']] } },
      running: { old0: 'a', old1: 'a' },
      steps: ['migrate old0 a b', 'migrate old1 a b', 'create new0 a after s1 s2', `create new1 a after ${wait}`],
    });
  expect(handover('s3')).toEqual([]);
  expect(handover('s2')).toEqual(['s4 (create new1) can break rule r']);
});
