import { expect, onTestFinished, vi } from 'vitest';
import { lab } from './lab.js';

/** The parts of a model that most tests share. */
export const DB = 'db extends VM { cpu 2; memory 1024; }';
export const LOAD = 'load extends CommandMetric { command ["cat", "load.txt"]; }';

export const policy = (name, guard, effects, rest = 'cooldown 0;') =>
  `${name} extends DynamicPolicyEvaluation { guard ${guard}; ${rest} ${effects} }`;
export const effect = (path, key, update) =>
  `effects extends ApplyEffects { path LAZY ${path}; key "${key}"; update ${update}; }`;
export const HOT = '(LAZY load:value > 80)';

const linesOf = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** A daemon that runs until the test ends. `until` waits for a line of its log that matches. */
export function startDaemon({ run }, ...args) {
  const child = run(['daemon', '--json', ...(args.includes('--interval') ? [] : ['--interval', '100ms']), ...args]);
  let text = '';
  child.stdout.on('data', (chunk) => (text += chunk));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await child;
  });
  const log = () => linesOf(text.slice(0, text.lastIndexOf('\n') + 1));
  const until = (fields) =>
    eventually(() => {
      expect(log()).toContainEqual(expect.objectContaining(fields));
      return log().find((line) => expect.objectContaining(fields).asymmetricMatch(line));
    });
  const status = async () => (await fetch(`${(await until({ event: 'listening' })).url}/status`)).json();
  /** Needs `--listen`. */
  const rounds = async (count) => {
    const from = (await status()).lastRound?.number ?? 0;
    await eventually(async () => expect((await status()).lastRound?.number).toBeGreaterThan(from + count));
  };
  return { child, log, until, status, rounds };
}

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 25 });

/** A `.sf` model of `body`, on a simulated hypervisor's hosts. */
export async function daemonLab(body, options = {}) {
  const shop = await lab({}, options);
  const { sim, write, run } = shop;
  write('hosts.yaml', { ...sim.fleet({}), vms: undefined });
  const model = (text) =>
    write('fleet.sf', `#include "/sf/fleet.sf"\nsfConfig extends Fleet {\n#include "hosts.yaml"\n${text}\n}\n`);
  const load = (value) => write('load.txt', `${value}\n`);
  model(body);
  load(0);
  /** One round: what it has asked of the hosts, and its decisions other than on plans. */
  const once = async (...args) => {
    sim.calls.length = 0;
    const { exitCode, stdout, stderr } = await run(['daemon', '--once', '--json', ...args]);
    const log = linesOf(stdout);
    const decisions = log.filter(({ event, topic }) => event === 'decision' && topic !== 'plan');
    const said = log.map(({ msg }) => msg).join('\n');
    return { exitCode, stderr, log, said, decisions, calls: sim.calls.toSorted() };
  };
  const overrides = async () =>
    Object.fromEntries((await shop.json('overrides')).overrides.map(({ attribute, value }) => [attribute, value]));
  return { ...shop, model, load, once, overrides, start: (...args) => startDaemon(shop, ...args) };
}
