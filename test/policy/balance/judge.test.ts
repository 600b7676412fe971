import { expect, test } from 'vitest';
import { fleetUsing } from '../../support/balancing.js';

const UNEVEN = { h1: { a: 50, b: 30 }, h2: { c: 20 } };
const legacy = { name: 'legacy', cpu: 1, memory: 1024 };

test('the guard holds on a gap, and gives the figures', () => {
  expect(fleetUsing(UNEVEN).judge()).toEqual({
    is: 'true',
    seen: { hottest: 'h1', highest: 80, coolest: 'h2', lowest: 20 },
  });
});

test.each([
  [{ threshold: 79.9 }, 'true'],
  [{ threshold: 80 }, 'false'],
  [{ minGain: 59 }, 'true'],
  [{ minGain: 60 }, 'false'],
  [{ hosts: ['h1'] }, 'false'],
  [{ hosts: [] }, 'false'],
  [{ resource: 'memory' }, 'unknown'],
])('under %j it is %s', (policy, is) => {
  expect(fleetUsing(UNEVEN).judge(policy).is).toBe(is);
});

test('load is relative to the declared capacity, or else the reported one, whatever the overcommit', () => {
  const { judge } = fleetUsing(UNEVEN, {
    hosts: { h1: { cpu: 400, overcommit: { cpu: 4 } }, h2: { cpu: undefined } },
    reports: { h1: { capacity: { cpu: 2, memory: 1 } }, h2: { capacity: { cpu: 25, memory: 1 } } },
  });
  expect(judge().seen).toEqual({ hottest: 'h2', highest: 80, coolest: 'h1', lowest: 20 });
});

test("a host's own metric counts, unless its VMs use more", () => {
  const reports = { h1: { metrics: { cpu: 5 } }, h2: { metrics: { cpu: 35 } } };
  expect(fleetUsing(UNEVEN, { reports }).judge().seen).toMatchObject({ highest: 80, lowest: 35 });
});

test('an empty host is idle, and so is a stopped VM', () => {
  const stopped = { seen: { c: { running: false } }, reports: { h2: { foreign: [] } } };
  expect(fleetUsing(UNEVEN, stopped).judge().seen.lowest).toBe(0);
  expect(fleetUsing({ ...UNEVEN, h3: {} }).judge().seen).toMatchObject({ coolest: 'h3', lowest: 0 });
});

test.each([
  [{ seen: { c: { metrics: undefined } } }, 'has no cpu metric, nor has its VM c'],
  [{ reports: { h2: { foreign: [legacy] } } }, 'has no cpu metric, nor has its VM legacy'],
  [{ reports: { h2: { reachable: false, metrics: { cpu: 0 } } } }, 'is unreachable'],
  [{ hosts: { h2: { cpu: undefined } } }, 'has no known cpu capacity'],
])('missing is not zero: %j', (gap, why) => {
  expect(fleetUsing(UNEVEN, gap).judge()).toMatchObject({
    is: 'unknown',
    why: `the load of h2 is not known: h2 ${why}`,
  });
  expect(fleetUsing({ ...UNEVEN, h3: { d: 75 } }, gap).judge()).toMatchObject({
    is: 'false',
    seen: { coolest: 'h3', unknownHosts: 1 },
  });
});

test('empty hosts do not hide that a provider has no metrics', () => {
  expect(fleetUsing({ h1: { a: undefined }, h2: {}, h3: {} }).judge().is).toBe('unknown');
});

test('a host in maintenance does not count as cool', () => {
  expect(fleetUsing({ h1: { a: 50 }, h2: {} }, { hosts: { h2: { maintenance: true } } }).judge().is).toBe('false');
});
