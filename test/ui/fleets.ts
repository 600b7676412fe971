// Small builders of what the views are given.
import { markFor } from '../../src/fleet/index.js';

export const size = (cpu, gib, resources = {}) => ({ cpu, memory: gib * 1024, resources });
const mapOf = (record = {}) => new Map(Object.entries(record));
const named = (record, build) => new Map(Object.entries(record).map(([name, each]) => [name, build(name, each)]));

function host(name, { capacity = { cpu: 10, memory: 20480 }, labels, reserve, overcommit, maintenance = false }) {
  return {
    name,
    capacity: mapOf(capacity),
    labels: mapOf(labels),
    reserve: mapOf(reserve),
    overcommit: mapOf(overcommit),
    maintenance,
  };
}

function vm(name, given) {
  return { name, size: size(2, 4), movable: true, protect: false, dependsOn: [], settings: {}, ...given };
}

export function view({ name = 'shop', hosts = {}, vms = {}, rules = {}, running = {}, seen = {} }) {
  return {
    fleet: {
      name,
      hosts: named(hosts, host),
      vms: named(vms, vm),
      rules: named(rules, (name, rule) => ({ name, type: 'spread', vms: [], priority: 'required', ...rule })),
    },
    snapshot: {
      vms: named(running, (_, given) => ({ size: size(2, 4), running: true, protect: false, ...given })),
      hosts: named(seen, (_, given) => ({ reachable: true, foreign: [], ...given })),
    },
  };
}

export const fingerprint = (settings) => markFor('shop', vm('any', { settings })).fingerprint;
export const score = (given = {}) => ({ high: 0, medium: 0, low: 0, migrations: 0, ...given });

const USUAL_REASON = {
  create: 'new',
  migrate: 'maintenance',
  resize: 'size',
  update: 'settings',
  delete: 'undeclared',
};

export function plan(steps, given = {}) {
  const best = score({ migrations: steps.filter((step) => step.action === 'migrate').length });
  return {
    status: 'optimal',
    steps: steps.map((step, index) => ({
      id: `s${index + 1}`,
      size: size(2, 4),
      after: [],
      reason: USUAL_REASON[step.action],
      because: '',
      ...step,
    })),
    broken: [],
    held: [],
    score: best,
    bound: best,
    ...given,
  };
}

export const shop = {
  ...view({
    hosts: {
      h1: { labels: { rack: 'a' }, maintenance: true },
      h2: { labels: { rack: 'a' } },
      h3: { labels: { rack: 'b' } },
    },
    vms: { db: { size: size(6, 10) }, web1: {}, web2: {} },
    rules: { apart: { across: 'rack' } },
    running: { db: { host: 'h1', size: size(6, 10) }, web1: { host: 'h3' }, old: { host: 'h2' } },
    seen: { h2: { foreign: [{ name: 'legacy', size: size(1, 2) }] } },
  }),
  plan: plan([
    { action: 'migrate', vm: 'db', from: 'h1', to: 'h3', size: size(6, 10), because: 'h1 is in maintenance' },
    { action: 'create', vm: 'web2', host: 'h2', because: '2 cpu, 4 GiB', after: ['s1'] },
    { action: 'delete', vm: 'old', host: 'h2', because: 'no longer in the model' },
  ]),
};

const far = 'hypervisor-07.frankfurt.example.internal';
const near = 'hypervisor-12.amsterdam.example.internal';
const ledger = 'payments-ledger-primary-database-eu-central';

/** Long and wide names, a further dimension, and every kind of trouble. */
export const awkward = {
  ...view({
    hosts: {
      [far]: { labels: { zone: 'eu-central-1a' }, maintenance: true },
      [near]: { labels: { zone: 'eu-west-1b' }, capacity: { cpu: 10, memory: 20480, gpu: 2 } },
      東京: { labels: { zone: '日本' } },
      h4: { capacity: {} },
    },
    vms: { [ledger]: {}, データベース: { size: size(12, 4) }, ml: { size: size(2, 4, { gpu: 1 }) }, cache: {} },
    rules: { 'web-apart': { priority: 'high', across: 'zone' } },
    running: {
      [ledger]: { host: far, outputs: { pid: 41234 }, metrics: { cpu: 0.25, memory: 312.4 } },
      データベース: { host: '東京', size: size(12, 4), running: false },
      cache: { host: 'h4' },
    },
    seen: {
      h4: { reachable: false, error: 'ssh: connect to host h4 port 22: no route to host\nafter 3 attempts in 30s' },
    },
  }),
  plan: plan(
    [
      {
        action: 'migrate',
        vm: ledger,
        from: far,
        to: near,
        because: `${far} is in maintenance`,
        disruption: 'restart',
      },
      {
        action: 'update',
        vm: 'データベース',
        host: '東京',
        size: size(12, 4),
        because: 'its settings `image`, `network` and `cloudInit` have changed since it was made',
        disruption: 'replace',
      },
      {
        action: 'create',
        vm: 'ml',
        host: near,
        size: size(2, 4, { gpu: 1 }),
        because: '2 cpu, 4 GiB, 1 gpu',
        after: ['s1', 's2'],
      },
    ],
    {
      broken: [
        {
          rule: 'web-apart',
          priority: 'high',
          because: 'it needs 4 values of `zone`, and only 2 have a usable host with room',
        },
      ],
      held: ['cache'],
      score: score({ high: 1, migrations: 1 }),
      bound: score({ high: 1, migrations: 1 }),
    },
  ),
};

/** A tenth of the hosts are drained, and a few VMs come to harm. */
export function large(hostCount) {
  const series = (count, entry) => Array.from({ length: count }, (_, index) => entry(index));
  const record = (count, entry) => Object.fromEntries(series(count, entry));
  const drained = hostCount / 10;
  return {
    ...view({
      hosts: record(hostCount, (n) => [`h${n}`, { labels: { rack: `r${n % 50}` }, maintenance: n < drained }]),
      vms: record(hostCount * 3, (n) => [`vm${n}`, {}]),
      running: record(hostCount * 3, (n) => [`vm${n}`, { host: `h${Math.floor(n / 3)}` }]),
    }),
    plan: plan([
      ...series(drained * 3, (n) => {
        const from = `h${Math.floor(n / 3)}`;
        const because = `${from} is in maintenance`;
        return { action: 'migrate', vm: `vm${n}`, from, to: `h${drained + n}`, because, disruption: 'restart' };
      }),
      ...series(drained * 2, (n) => ({
        action: 'create',
        vm: `new${n}`,
        host: `h${drained * 5 + n}`,
        because: '2 cpu, 4 GiB',
      })),
      ...series(30, (n) => ({ action: 'delete', vm: `old${n}`, host: `h${n}`, because: 'no longer in the model' })),
      {
        action: 'update',
        vm: 'precious',
        host: `h${hostCount - 1}`,
        because: '`image` changed',
        disruption: 'replace',
      },
    ]),
  };
}
