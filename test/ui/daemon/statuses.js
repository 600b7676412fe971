// Made-up statuses. Plain JavaScript, so that the processes which tests start can import it too.
export const NOW = Date.parse('2026-03-02T08:30:00Z');
const at = (seconds) => new Date(NOW + seconds * 1000).toISOString();

export function host(name, load = 0.25, more = {}) {
  const resource = (capacity, share) => ({
    capacity,
    room: capacity,
    allocated: capacity / 2,
    used: load === null ? null : capacity * share,
  });
  return { name, state: 'up', vms: 6, cpu: resource(16, load), memory: resource(65536, load / 2), ...more };
}

export const policy = (name, state = 'idle', more = {}) => ({ name, type: 'dynamic', state, seen: {}, ...more });

export function status(more = {}) {
  return {
    version: 1,
    fleet: 'shop',
    role: 'leader',
    started: at(-7500),
    intervalSeconds: 30,
    lastRound: { number: 250, ended: at(-12), seconds: 0.4, outcome: 'acted' },
    nextRound: at(18),
    model: { file: '/etc/sf/fleet/fleet.sf', loaded: at(-3600) },
    vms: { declared: 24, running: 23 },
    hosts: [
      host('h1'),
      host('h2', 0.93),
      host('h3', null, { state: 'unreachable', error: 'no route to host' }),
      host('h4', 0.02, { state: 'maintenance', vms: 0 }),
    ],
    policies: [
      policy('shrink', 'idle', { seen: { 'load:value': 93 } }),
      policy('grow', 'cooling', { detail: 'until 08:34:48', seen: { 'load:value': 93 }, actedAt: at(-12) }),
      policy('scale', 'unknown', { detail: 'queue has no reading', seen: { 'queue:value': null } }),
      policy('even', 'unchanged', { type: 'balance', detail: 'no move gains 5 points' }),
    ],
    metrics: [
      { name: 'load', value: 93 },
      { name: 'queue', value: null, unknown: 'the query has no result' },
    ],
    overrides: [{ attribute: 'db:cpu', value: 8, was: 4, policy: 'grow', time: at(-12) }],
    held: [{ step: 'delete old on h1', why: 'it needs --prune' }],
    moves: { lastHour: 3, perHour: 60 },
    decisions: [
      {
        time: at(-12),
        topic: 'policy',
        subject: 'grow',
        outcome: 'applied',
        message: 'grow set db:cpu to 8.',
        seen: { 'load:value': 93 },
        changes: [{ attribute: 'db:cpu', from: 4, to: 8 }],
        steps: ['migrate web1 from h2 to h1', 'resize db on h2'],
      },
      {
        time: at(-90),
        topic: 'host',
        subject: 'h3',
        outcome: 'waiting',
        message: 'h3 does not answer, and has no fence.',
      },
    ],
    totals: { rounds: { idle: 247, acted: 3 }, decisions: { applied: 3 }, stepsDone: { migrate: 3 }, stepsFailed: {} },
    ...more,
  };
}

/** 500 hosts and 500 policies. The last of each is in trouble, and `node250` is the busiest. */
export function largeStatus(more = {}) {
  const many = (make) => Array.from({ length: 499 }, (_, index) => make(index));
  return status({
    hosts: [
      ...many((index) => host(`node${index}`, index === 250 ? 0.99 : ((index * 37) % 499) / 550)),
      host('node499', null, { state: 'unreachable', error: 'timed out' }),
    ],
    policies: [
      ...many((index) => policy(`grow${index}`, 'idle', { seen: { [`load${index}:value`]: index / 7 } })),
      policy('grow499', 'refused', { detail: 'no host has room' }),
    ],
    ...more,
  });
}

/** With `text` in every place that a user or a host can fill. */
export function statusSaying(text) {
  const seen = { [text]: text };
  const [decision] = status().decisions;
  return status({
    fleet: text,
    activity: text,
    lastRound: { ...status().lastRound, outcome: 'failed', error: text },
    model: { file: text, loaded: at(0), error: text },
    hosts: [host(text, 0.5, { state: 'unreachable', error: text })],
    policies: [policy(text, 'refused', { detail: text, seen })],
    metrics: [
      { name: text, value: 1 },
      { name: 'text', value: text },
      { name: 'unknown', value: null, unknown: text },
    ],
    overrides: [{ attribute: text, value: text, was: text, policy: text, time: at(0) }],
    held: [{ step: text, why: text }],
    decisions: [
      {
        ...decision,
        subject: text,
        message: text,
        seen,
        steps: [text],
        changes: [{ attribute: text, from: text, to: text }],
      },
    ],
  });
}
