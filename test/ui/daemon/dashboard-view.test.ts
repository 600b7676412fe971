import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dashboardLines } from '../../../src/ui/daemon/dashboard/view.js';
import { paint } from '../../../src/ui/text/paint.js';
import { ESC, widestLine } from '../fake-terminal.js';
import { host, largeStatus, NOW, status, statusSaying } from './statuses.js';

const drawn = (shown, width = 100, height = 30) =>
  dashboardLines({ status: shown, notices: [], now: NOW }, width, height)
    .map((line) => paint(line, false))
    .join('\n');

test('a small fleet is shown whole', () => {
  expect(drawn(status())).toMatchInlineSnapshot(`
    "shop · leader · next round in 18s · up 2h 05m
    Round 250 acted · 12s ago · took 0.4s
    23 of 24 VMs running · 3 of 60 moves an hour · 1 override

    Hosts · 1 unreachable, 1 maintenance, 2 up
      host   VMs  cpu used                   alloc  mem used                   alloc
      h3       6  ····················    ?   50%   ····················    ?   50%   unreachable no ro…
      h2       6  ███████████████████░  93%   50%   █████████░░░░░░░░░░░  47%   50%
      h1       6  █████░░░░░░░░░░░░░░░  25%   50%   ███░░░░░░░░░░░░░░░░░  13%   50%
      h4       0  █░░░░░░░░░░░░░░░░░░░   2%   50%   █░░░░░░░░░░░░░░░░░░░   1%   50%   maintenance

    Policies · 1 unknown, 1 cooling, 1 unchanged, 1 idle
      scale   unknown    queue has no reading · queue:value = unknown
      grow    cooling    until 08:34:48 · load:value = 93
      even    unchanged  no move gains 5 points
      shrink  idle       load:value = 93

    Held back
      delete old on h1  it needs --prune

    Recent · UTC
      08:29:48  applied  grow set db:cpu to 8. · load:value = 93
      08:28:30  waiting  h3 does not answer, and has no fence."
  `);
});

test('a large fleet shows what is in trouble, then what is busiest, and leaves room for decisions', () => {
  const text = drawn(largeStatus(), 80, 23);
  expect(text).toMatch(/Hosts · \d of 500 shown · 1 unreachable, 499 up\n.*\n {2}node499 .*\n {2}node250 /);
  expect(text).toMatch(/Policies · \d of 500 shown.*\n {2}grow499 +refused/);
  expect(text).toContain('grow set db:cpu to 8.');
});

test('bars show what is allocated where no host reports its use', () => {
  expect(drawn(status({ hosts: [host('h1', null)] }))).toMatch(/cpu alloc.*\n {2}h1 +6 +█+░+ +50%/);
});

test('a broken model and a failed round come first', () => {
  const { model, lastRound } = status();
  const broken = {
    model: { ...model, error: 'no `}`' },
    lastRound: { ...lastRound, outcome: 'failed', error: 'no state' },
  };
  expect(drawn(status(broken), 80, 3).split('\n').slice(1)).toEqual([
    'The last good model is in force: no `}`',
    'The last round failed: no state',
  ]);
});

test('a standby names the leader, and does not claim that no VM runs', () => {
  const text = drawn(status({ role: 'standby', leader: 'ann@desk', vms: { declared: 3, running: 0 }, hosts: [] }));
  expect(text).toContain('standby for ann@desk');
  expect(text).not.toContain('running');
});

test('it fits any terminal, whatever the texts are', () => {
  const statuses = [undefined, status(), largeStatus(), statusSaying(`日本語${ESC}[2J\n\r${'long '.repeat(300)}`)];
  const size = (max) => fc.integer({ min: 1, max });
  fc.assert(
    fc.property(size(200), size(60), fc.nat(statuses.length - 1), (width, height, which) => {
      const text = drawn(statuses[which], width, height);
      expect(widestLine(text)).toBeLessThanOrEqual(width);
      expect(text.split('\n').length).toBeLessThanOrEqual(height);
      expect(text).not.toMatch(/[^\P{Cc}\n]/u);
    }),
    { seed: 1, numRuns: 300 },
  );
});
