// `CHAOS_KILLS` is the number of kills on each store, and `CHAOS_SEED` chooses other ones.
import { fileURLToPath } from 'node:url';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { randomFrom } from '../../bench/placement/random.js';
import { Exit } from '../support/hypervisor.js';
import { lab } from '../support/lab.js';
import { skipPostgres, startPostgres } from '../support/postgres.js';

const KILLS = Number(process.env.CHAOS_KILLS ?? 12);
const SEED = Number(process.env.CHAOS_SEED ?? 1);
const PRELOAD = fileURLToPath(new URL('../support/kill-at-write.cjs', import.meta.url));
const APPLY = ['apply', '-y', '--effect-timeout', '1s'];
const HOSTS = ['h1', 'h2', 'h3', 'h4'];
/** Of the 48 that three hosts have, so that a drain leaves little room. */
const MOST_CPU = 36;
const PHASES = { create: ['defined'], migrate: ['copied', 'switched'] };

/** A model that keeps changing, so that each apply has steps of every kind. */
class Churn {
  vms = {};
  #made = 0;

  constructor(random) {
    this.random = random;
  }

  next() {
    const { random, vms } = this;
    const size = () => ({ cpu: 1 + random.below(4), memory: 1024 * (1 + random.below(3)) });
    const cpu = () => Object.values(vms).reduce((sum, vm) => sum + vm.cpu, 0);
    for (const name of Object.keys(vms)) {
      const fate = random.below(8);
      if (fate === 0) delete vms[name];
      else if (fate === 1) Object.assign(vms[name], size());
      else if (fate === 2) vms[name].settings = { image: `v${random.below(1000)}` };
    }
    for (const name of Object.keys(vms)) if (cpu() > MOST_CPU) delete vms[name];
    while (cpu() <= MOST_CPU - 4) vms[`vm${this.#made++}`] = { ...size(), settings: { image: 'v0' } };
    const names = Object.keys(vms);
    for (const vm of Object.values(vms)) vm.dependsOn = vm === vms[names.at(-1)] ? [names.at(-2)] : [];
    this.drained = random.pick(HOSTS);
    this.rules = { apart: { type: 'spread', vms: names.slice(0, 2) } };
  }
}

/** Runs an apply that is killed, and says where. Undefined if it ended first. */
async function killedApply({ sim, run }, args, env, random) {
  if (random.below(3) === 0) {
    const moment = random.pick(['before', 'torn', 'after']);
    const killing = {
      NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`,
      KILL_AT_WRITE: `${1 + random.below(50)} ${moment}`,
    };
    const { signal } = await run(args, { env: { ...env, ...killing } });
    return signal && `${moment === 'torn' ? 'during' : moment} a state write`;
  }

  // The calls under way either die with sf, or go on for a while without it.
  const [skipped, dice, callsDie, lingerMs] = [
    random.below(6),
    random.below(12),
    random.below(2) === 0,
    random.below(900),
  ];
  const apply = run(args, { env });
  let [victim, where, seen] = [undefined, undefined, 0];
  sim.at = async (phase, call) => {
    if (call.op === 'observe' || call.caller !== apply.pid) return;
    if (phase === 'before' && seen++ === skipped) victim = call;
    const phases = ['before', ...(PHASES[call.op] ?? []), 'after'];
    if (call === victim && phase === phases[dice % phases.length]) {
      where = `${phases.includes(phase, 1) && phase !== 'after' ? 'during' : phase} a provider call`;
      apply.kill('SIGKILL');
    }
    if (where && callsDie) throw new Exit(1);
    await sleep(where ? lingerMs : 5);
  };
  const { signal } = await apply;
  return signal && where;
}

async function chaos(env) {
  const random = randomFrom(SEED);
  const shop = await lab({}, { hosts: HOSTS.length });
  const { sim, run, declare } = shop;
  const model = new Churn(random);
  const tally = {};
  let disks = {};
  for (let kills = 0; kills < KILLS;) {
    model.next();
    declare(model.vms, { rules: model.rules });
    sim.resumes = random.below(2) === 0;
    const drain = ['--drain', model.drained];
    // Now and then the run that would recover is killed too.
    do {
      const where = await killedApply(shop, [...APPLY, ...drain], env, random);
      if (!where) break;
      tally[where] = (tally[where] ?? 0) + 1;
      kills++;
    } while (kills < KILLS && random.below(4) === 0);

    const { exitCode, all } = await run([...APPLY, ...drain], { env, all: true });
    expect({ exitCode, violations: sim.violations }, all).toEqual({ exitCode: 0, violations: [] });
    expect(sim.running.size, all).toBe(0);
    const found = Object.values(sim.hosts).flatMap(Object.entries).sort();
    const wanted = Object.entries(model.vms).map(([name, { cpu, memory, settings }]) => {
      return [name, { cpu, memory, settings, running: true, disk: disks[name] ?? expect.any(Number) }];
    });
    expect(found, all).toMatchObject(wanted.sort());
    expect(sim.hosts[model.drained]).toEqual({});
    disks = Object.fromEntries(found.map(([name, { disk }]) => [name, disk]));
    expect(await run(['plan', '--detailed-exitcode', ...drain], { env })).toMatchObject({ exitCode: 0, stderr: '' });
  }
  if (process.env.CHAOS_KILLS) console.table(tally);
}

/** Ten at once, each of which would put the one VM on a host of its own choice. */
async function crowd(env) {
  const { sim, run, write } = await lab({});
  const callers = [];
  sim.at = async (_, { caller }) => {
    if (caller !== callers.at(-1)) callers.push(caller);
    await sleep(5);
  };
  const runs = Array.from({ length: 10 }, (_, index) => {
    write(`${index}.yaml`, sim.fleet({ a: { cpu: 1 + index, memory: 1024, host: HOSTS[index % 3] } }));
    return run(['apply', `${index}.yaml`, '-y', '--lock-timeout', '100s'], { env });
  });
  expect((await Promise.all(runs)).map(({ exitCode }) => exitCode)).toEqual(Array(10).fill(0));
  expect(callers.toSorted()).toEqual(runs.map(({ pid }) => pid).sort());
  expect(sim.calls.filter((call) => call.startsWith('create'))).toHaveLength(1);
}

async function onPostgres() {
  const { url, stop } = await startPostgres();
  onTestFinished(stop);
  return { SF_STATE: url };
}

const timeout = KILLS * 25_000;

test('apply converges after every kill, with state in files', { timeout }, () => chaos({}));

test.skipIf(skipPostgres)('apply converges after every kill, with state in PostgreSQL', { timeout }, async () =>
  chaos(await onPostgres()),
);

test('ten applies at once never overlap, with state in files', () => crowd({}));

test.skipIf(skipPostgres)('ten applies at once never overlap, with state in PostgreSQL', async () =>
  crowd(await onPostgres()),
);
