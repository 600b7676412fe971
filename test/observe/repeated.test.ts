import { getEventListeners } from 'node:events';
import { describe, expect, test } from 'vitest';
import { encodeMark } from '../../src/fleet/index.js';
import { isSameShape, observe } from '../../src/observe/index.js';
import { Connections, Secrets } from '../../src/provider/index.js';
import { fleetOf } from '../support/planning.js';

const fleet = fleetOf({ hosts: { h: { count: 100, cpu: 8, memory: 8192 } }, vms: {} });
const STATE = { hosts: [], vms: new Map(), unfinished: [] };
const patience = { observeMs: 600_000, stepMs: 0, effectMs: 0, retries: 3 };
const NEVER = new Promise(() => {});

function observer(open) {
  const connections = new Connections(fleet, '/', new Map([['local', { open }]]), new Secrets('/', {}));
  return (signal) => observe(fleet, STATE, { connections, patience, metrics: true, assumeEmpty: [], signal });
}

describe('an observation that is aborted', () => {
  test('rejects, aborts its calls, and asks no further host', async () => {
    const [stopping, signals] = [new AbortController(), []];
    const hangs = (request) => signals.push({ ...request }.signal) && NEVER;
    const observation = observer(() => ({ observe: hangs }))(stopping.signal);
    await expect.poll(() => signals.length).toBeGreaterThan(0);
    stopping.abort(new Error('SIGTERM'));
    await expect(observation).rejects.toThrow('SIGTERM');
    await new Promise(setImmediate);
    expect(signals.length).toBeLessThan(100);
    expect(signals.every((signal) => signal.aborted)).toBe(true);
  });

  test('does not wait for `open`, and asks nothing once that ends', async () => {
    const stopping = new AbortController();
    let [opened, asked] = [undefined, 0];
    const observation = observer(() => new Promise((resolve) => (opened = resolve)))(stopping.signal);
    stopping.abort();
    await expect(observation).rejects.toThrow('aborted');
    opened({ observe: () => asked++ });
    await new Promise(setImmediate);
    expect(asked).toBe(0);
  });

  test('by its last host does not pass for one with an unreachable host', async () => {
    const stopping = new AbortController();
    const aborts = ({ host }) => (host.name === 'h99' ? Promise.reject(stopping.abort()) : { vms: {} });
    await expect(observer(() => ({ observe: aborts }))(stopping.signal)).rejects.toThrow('aborted');
  });
});

test('a provider that could not be opened is opened by the next observation, which leaves no listener', async () => {
  let opens = 0;
  const look = observer(() => (opens++ === 0 ? Promise.reject(new Error('busy')) : { observe: () => ({ vms: {} }) }));
  const { signal } = new AbortController();
  await expect(look(signal)).rejects.toThrow('cannot open the provider `local`: busy');
  await look(signal);
  expect([(await look(signal)).hosts.get('h7').reachable, opens]).toEqual([true, 2]);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test("a provider's own fault is told apart from a host's", async () => {
  const answers = { h0: () => ({ vms: [] }), h1: () => Promise.reject(new Error('no route')) };
  const { hosts } = await observer(() => ({ observe: ({ host }) => answers[host.name]?.() ?? { vms: {} } }))();
  expect([hosts.get('h0').providerFailed, hosts.get('h1').providerFailed]).toEqual([true, undefined]);
});

describe('two snapshots', () => {
  const markWith = (more) => encodeMark({ fleet: fleet.name, protect: false, fingerprint: {}, dependsOn: [], ...more });
  const VM = { cpu: 1, memory: 512, running: true, mark: markWith(), outputs: { metrics: [1] } };
  const withVm = (more) => ({ vms: { a: { ...VM, ...more } } });

  test.each([
    [true, withVm()],
    [true, { ...withVm({ metrics: { cpu: 1 } }), metrics: { memory: 9 } }],
    [false, withVm({ running: false })],
    [false, withVm({ memory: 1024 })],
    [false, withVm({ mark: markWith({ protect: true }) })],
    [false, withVm({ mark: markWith({ fingerprint: { image: '1' } }) })],
    [false, withVm({ mark: undefined })],
    [false, withVm({ outputs: { metrics: [2] } })],
    [false, withVm({ outputs: undefined })],
    [false, { ...withVm(), capacity: { cpu: 1, memory: 1 } }],
    [false, { vms: { b: VM } }],
    [false, { vms: { a: VM, other: { ...VM, mark: undefined } } }],
    [false, 'nonsense'],
  ])('have the same shape: %s (%#)', async (isSame, later) => {
    const reports = [withVm(), later];
    const look = observer(() => ({ observe: ({ host }) => (host.name === 'h0' ? reports.shift() : { vms: {} }) }));
    const [a, b] = [await look(), await look()];
    expect([isSameShape(a, b), isSameShape(b, a)]).toEqual([isSame, isSame]);
    expect(isSameShape(a, { ...a, expected: new Map([['c', 'h1']]) })).toBe(false);
  });
});
