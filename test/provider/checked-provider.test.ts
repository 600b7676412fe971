import { describe, expect, test } from 'vitest';
import { checkedProvider } from '../../src/provider/checked-provider.js';

const VM = { cpu: 1, memory: 512, running: true };
const observing = (observe, more = {}) =>
  checkedProvider({ observe }, 'lab', (text) => text.replaceAll('hunter2', '(secret)')).observe({
    host: { name: 'h1' },
    ...more,
  });
const reportOf = (answer, more = {}) => observing(async () => answer, more);
const withVm = (fields) => ({ vms: { db: { ...VM, ...fields } } });
const failureOf = (thrown) =>
  observing(() => {
    throw thrown;
  }).catch((failure) => failure);

describe('a report', () => {
  const ring = {};
  ring.next = ring;
  test.each([
    [undefined, 'an object with `vms`, not undefined'],
    [{}, '`vms` is missing'],
    [{ vms: null }, '`vms` must be'],
    [{ vms: [] }, 'not a list'],
    [{ vms: new Map([['db', VM]]) }, 'not a Map'],
    [{ vms: Promise.resolve({}) }, 'not a Promise'],
    [{ vms: { db: null } }, '`vms.db` must be an object'],
    [{ vms: { '': VM } }, 'without a name'],
    [{ vms: {}, partial: true }, 'asked for every VM'],
    [{ vms: {}, capacity: { cpu: 8 } }, '`capacity.memory` is missing'],
    [withVm({ cpu: -1 }), '`vms.db.cpu` must be a number, 0 or more, not -1'],
    [withVm({ cpu: '' }), '`vms.db.cpu`'],
    [withVm({ memory: NaN }), '`vms.db.memory` must be a number, 0 or more, not NaN'],
    [withVm({ memory: 2 ** 32 }), 'in MiB rather than bytes'],
    [withVm({ running: 'false' }), '`vms.db.running` must be true or false, not the text "false"'],
    [withVm({ mark: { sf: 1 } }), '`vms.db.mark`'],
    [withVm({ resources: { gpu: Infinity } }), '`vms.db.resources.gpu`'],
    [withVm({ metrics: { cpu: 'high' } }), '`vms.db.metrics.cpu`'],
    [withVm({ outputs: { id: 1n } }), '`vms.db.outputs.id` must be JSON data'],
    [withVm({ facts: [] }), '`vms.db.facts` must be an object'],
    [withVm({ facts: { id: 1n } }), '`vms.db.facts.id` must be JSON data'],
    [withVm({ unfinished: true }), '`vms.db.unfinished` must be text, not true'],
    [{ vms: {}, warning: ['slow'] }, '`warning` must be text, not a list'],
    [withVm({ outputs: { ring } }), 'nested over 64 deep'],
  ])('%# is refused', async (answer, fault) => {
    const { message } = await reportOf(answer).catch((failure) => failure);
    expect(message).toMatch(/^the provider `lab` failed in `observe` on `h1`: /);
    expect(message).toContain(fault);
  });

  test.each([
    [{ cpu: '1', memory: '0.5GiB' }, {}],
    [{ memory: 511.999, colour: () => 'red' }, {}],
    [{ mark: null, resources: null, outputs: null, metrics: null, settings: null }, {}],
    [{ mark: '', facts: null, unfinished: ' ' }, {}],
    [{ resources: { gpu: '2', cpu: 1, fpga: null } }, { resources: { gpu: 2 } }],
    [{ metrics: { cpu: NaN, memory: 3 } }, { metrics: { memory: 3 } }],
  ])('with %j is normalised', async (given, kept) => {
    expect((await reportOf(withVm(given))).vms.db).toEqual({ ...VM, ...kept });
  });

  test('keeps every VM, whatever its name', async () => {
    const names = ['__proto__', 'constructor', 'e\u0301', 'o\u0308', 'ö'];
    const { vms } = await reportOf({ vms: Object.fromEntries(names.map((name) => [name, VM])) });
    expect(Object.keys(vms)).toEqual(['__proto__', 'constructor', 'é', 'o\u0308', 'ö']);
    expect(vms.toString).toBeUndefined();
  });

  test('may be partial if only some VMs were asked for', async () => {
    expect((await reportOf({ vms: {}, partial: true }, { only: ['db'] })).partial).toBe(true);
  });
});

describe('what a provider throws', () => {
  test('stays the same object if it is fit to show', async () => {
    const thrown = new Error('the host is down');
    expect(await failureOf(thrown)).toBe(thrown);
  });

  test.each([
    ['no route', /^no route$/],
    [undefined, /`lab`.*threw undefined$/],
    [{ status: 503 }, /threw { status: 503 }$/],
    [Object.create(null), /`lab`.*threw/],
    [new Error(), /an Error with no message/],
    [new TypeError('x is not a function'), /threw a TypeError: x is not a function \(at .*test\.ts:\d+:\d+\)$/],
    [new TypeError('fetch failed', { cause: new AggregateError([new Error('refused')]) }), /^fetch failed: refused$/],
  ])('%# becomes an Error', async (thrown, message) => {
    const failure = await failureOf(thrown);
    expect(failure).toBeInstanceOf(Error);
    expect(failure.message).toMatch(message);
  });

  test('keeps its flags', async () => {
    const thrown = { message: 'busy', retryable: true, unsure: true };
    expect(await failureOf(thrown)).toMatchObject(thrown);
  });

  test('is masked before it is shortened', async () => {
    const { message } = await failureOf(new Error('hunter2'.repeat(1000)));
    expect(message.length).toBeLessThan(2100);
    expect(message).not.toMatch(/h|2/);
  });
});
