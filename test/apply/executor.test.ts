import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Exit } from '../support/hypervisor.js';
import { lab, printed, SMALL } from '../support/lab.js';
import { isAlive } from '../support/project.js';

const ON_H1 = { ...SMALL, host: 'h1' };

describe('a step is done only when its effect is observed', () => {
  test('what depends on it waits for a platform that says done too early', async () => {
    const { sim, ok } = await lab({ db: SMALL, web: { ...SMALL, dependsOn: ['db'] } });
    let dbRanFirst;
    sim.at = (phase, call) => {
      if (phase === 'before' && call.vm === 'web') dbRanFirst = sim.vm('db')?.running;
      if (phase !== 'before' || call.vm !== 'db') return;
      void sleep(600).then(() => sim.perform(call));
      throw new Exit(0);
    };
    await ok('apply', '-y');
    expect(dbRanFirst).toBe(true);
    expect(sim.calls).toHaveLength(2);
  });

  test.each([
    ['create', { a: ON_H1, b: ON_H1 }, 'it is not on `h1`'],
    ['resize', { a: { ...ON_H1, cpu: 2 } }, 'it has 1 cpu, 1 GiB, and not 2 cpu, 1 GiB'],
    ['update', { a: { ...ON_H1, settings: { image: 'new' } } }, 'it does not have the mark that it was given'],
    ['migrate', { a: { ...SMALL, host: 'h2' } }, 'it is not on `h2`'],
    ['delete', {}, 'it is still on `h1`'],
  ])('a %s that a provider only claims to have done fails', async (_, vms, lack) => {
    const { sim, ok, sf, declare } = await lab({ a: ON_H1 });
    await ok('apply', '-y');
    declare(vms);
    sim.at = (_phase, { op }) => {
      if (op !== 'observe') throw new Exit(0);
    };
    const { exitCode, stdout } = await sf('apply', '-y', '--effect-timeout', '200ms');
    expect(stdout).toContain(`the provider reported no failure, but after 200 ms ${lack}`);
    expect(exitCode).toBe(1);
  });
});

test('steps fill `--parallel` slots, and no more than `--per-host` on a host', async () => {
  const vms = {
    a: { ...ON_H1, count: 6 },
    b: { ...SMALL, host: 'h2', count: 2 },
    c: { ...SMALL, host: 'h3', count: 2 },
  };
  const { sim, ok } = await lab(vms);
  const most = { inAll: 0, onOneHost: 0 };
  let onFull;
  const full = new Promise((resolve) => (onFull = resolve));
  sim.at = async (phase, { op, hosts: [host] }) => {
    if (op === 'observe' || phase !== 'before') return;
    const running = [...sim.running];
    most.inAll = Math.max(most.inAll, running.length);
    most.onOneHost = Math.max(most.onOneHost, running.filter(({ hosts }) => hosts.includes(host)).length);
    if (running.length === 5) onFull();
    await full;
    await sleep(50);
  };
  await ok('apply', '-y', '--parallel', '5', '--per-host', '2');
  expect(most).toEqual({ inAll: 5, onOneHost: 2 });
});

describe('a provider that asks for a retry', () => {
  const busy = (times, op, at = 'before') => {
    let left = times;
    return (phase, call) => {
      if (call.op === op && phase === at && left-- > 0) throw new Exit(75, 'the storage is locked');
    };
  };

  test('gets it, after a wait that grows', async () => {
    const { sim, ok } = await lab({ a: ON_H1 });
    sim.at = busy(2, 'create');
    expect(await ok('apply', '-y')).toMatch(/again in 0\.[23]s: .*locked[^]*again in 0\.[45]s: .*locked[^]*1 created/);
    expect(sim.calls).toHaveLength(3);
  });

  test('gets no more than `--retries`', async () => {
    const { sim, sf } = await lab({ a: ON_H1 });
    sim.at = busy(9, 'create');
    const { exitCode, stdout } = await sf('apply', '-y', '--retries', '1', '--json');
    expect(JSON.parse(stdout).result.failed[0].error).toContain('the storage is locked');
    expect([exitCode, sim.calls.length]).toEqual([1, 2]);
  });

  test.each([
    ['defined', ['create a h1', 'update a h1']],
    ['after', ['create a h1']],
  ])('is asked only for what is left, when a create fails once it is %s', async (phase, calls) => {
    const { sim, ok } = await lab({ a: ON_H1 });
    sim.at = busy(1, 'create', phase);
    await ok('apply', '-y');
    expect(sim.calls).toEqual(calls);
  });

  test('is not unreachable for one busy moment', async () => {
    const { sim, json } = await lab({ a: ON_H1 }, { hosts: 1 });
    sim.at = busy(2, 'observe');
    expect((await json('status')).hosts.h1.reachable).toBe(true);
  });
});

test('a failed step holds back only what depends on it, and the summary and the history say so', async () => {
  const { sim, sf, ok, json } = await lab({ db: SMALL, web: { ...SMALL, dependsOn: ['db'] }, mail: SMALL });
  sim.at = (_, { vm }) => {
    if (vm === 'db') throw new Exit(3, 'no such image');
  };
  const { exitCode, stdout } = await sf('apply', '-y');
  expect(stdout).toMatch(/Failed\n.*db.*no such image[^]*Held back.*\n.*web[^]*1 created; 1 step failed; 1 held back/);
  expect([exitCode, sim.calls.length]).toEqual([1, 2]);
  sim.at = () => undefined;
  await ok('apply', '-y');
  const { runs } = await json('history');
  expect(runs.map(({ outcome }) => outcome).sort()).toEqual(['complete', 'incomplete']);
});

test('a call that hangs is ended at `--step-timeout`, and other work goes on', async () => {
  const { sim, sf, hold } = await lab({ a: SMALL, b: SMALL });
  const held = hold('create', 'before');
  const { exitCode, stdout } = await sf('apply', '-y', '--step-timeout', '3s');
  expect(stdout).toMatch(/did not answer within 3 s[^]*1 created; 1 step failed/);
  expect(exitCode).toBe(1);
  const { pid, vm } = await held;
  await expect.poll(() => isAlive(pid)).toBe(false);
  expect(sim.vm(vm)).toBeUndefined();
});

describe('what changes while steps run', () => {
  /** `change` happens during the first step, which runs alone. */
  async function changing(before, after, change) {
    const shop = await lab({ first: ON_H1, ...before });
    await shop.ok('apply', '-y');
    shop.declare(after);
    const held = shop.hold('delete', 'before');
    const run = shop.sf('apply', '-y', '--parallel', '1');
    const { go } = await held;
    change(shop.sim);
    go();
    return { ...shop, ...(await run) };
  }

  test("a stranger that takes a new VM's name is left alone", async () => {
    const { sim, stdout, exitCode } = await changing({}, { z: ON_H1 }, (sim) => sim.put('h1', 'z'));
    expect(stdout).toContain(
      "`h1` has a VM called `z` that is not this fleet's; it was left alone, and `sf import --vm z`",
    );
    expect([exitCode, sim.vm('z').mark]).toEqual([1, undefined]);
  });

  test('a stranger in the place of a VM that is to be deleted is left alone', async () => {
    const { sim, exitCode } = await changing({ z: ON_H1 }, {}, (sim) => sim.put('h1', 'z'));
    expect([exitCode, sim.hostsOf('z')]).toEqual([1, ['h1']]);
  });

  test('a delete does not claim a VM that has been moved away', async () => {
    const { stdout, ok, sim } = await changing({ z: ON_H1 }, {}, (sim) => sim.move('z', 'h2'));
    expect(stdout).toContain('it is no longer on `h1`');
    await ok('apply', '-y');
    expect(sim.hostsOf('z')).toEqual([]);
  });

  test('a VM that has been protected is not deleted', async () => {
    const protect = (sim) => (sim.vm('z').mark = sim.vm('z').mark.replace('"protect":false', '"protect":true'));
    const { sim, stdout } = await changing({ z: ON_H1 }, {}, protect);
    expect(stdout).toContain('it has been protected since the plan was made');
    expect(sim.hostsOf('z')).toEqual(['h1']);
  });
});

test('a plan that nobody was asked about is made again if the fleet changes under it', async () => {
  const { sim, ok, sf, declare } = await lab({ a: ON_H1 }, { hosts: 2 });
  await ok('apply', '-y');
  declare({ a: { ...SMALL, cpu: 2 } });
  let looks = 0;
  sim.at = (_, { op }) => op === 'observe' && ++looks === 3 && sim.move('a', 'h2');
  const { exitCode, stderr } = await sf('apply', '-y');
  expect(stderr).toContain('so it is made again: `a` has moved from `h1` to `h2`');
  expect([exitCode, sim.calls.at(-1)]).toEqual([0, 'resize a h2']);
});

describe.each(['SIGINT', 'SIGTERM'])('%s', (signal) => {
  async function interrupted() {
    const shop = await lab({ a: { ...SMALL, count: 3 } });
    const held = shop.hold('create', 'defined');
    const run = shop.run(['apply', '-y', '--parallel', '1'], { detached: true });
    const call = await held;
    const noticed = printed(run.stdout, 'Interrupted');
    // As a terminal does, to the whole group.
    process.kill(-run.pid, signal);
    await noticed;
    return { ...shop, run, call };
  }

  test('lets the running step finish, and starts no other', async () => {
    const { sim, run, call, ok, steps } = await interrupted();
    call.go();
    const { exitCode, stdout } = await run;
    expect(stdout).toMatch(/Stopped after .*1 created; 2 held back/);
    expect([exitCode, sim.calls.length]).toEqual([1, 1]);
    await ok('apply', '-y');
    expect(await steps()).toEqual([]);
  });

  test('stops at once the second time, and the next run finishes the job', async () => {
    const { sim, run, call, ok, steps } = await interrupted();
    process.kill(-run.pid, signal);
    expect((await run).stderr).toContain('stopped at once');
    await expect.poll(() => isAlive(call.pid)).toBe(false);
    call.fail(new Exit(1));
    await ok('apply', '-y', '--effect-timeout', '1s');
    expect(sim.calls.filter((each) => each.startsWith('create'))).toHaveLength(3);
    expect(await steps()).toEqual([]);
  });
});

describe('restarts', () => {
  const web = (image) => ({ web: { ...SMALL, count: 3, settings: { image } }, db: { ...SMALL, settings: { image } } });
  const rules = { apart: { type: 'spread', vms: ['web'] } };

  test('go one at a time among the members of a spread rule, after stopped ones have started', async () => {
    const { sim, ok, json, declare } = await lab(web('old'), { rules });
    await ok('apply', '-y');
    declare(web('new'));
    sim.vm('web2').running = false;
    const { steps } = await json('plan');
    const waits = steps.map(({ vm, after, disruption }) => [
      vm,
      disruption,
      after.map((id) => steps.find((step) => step.id === id).vm),
    ]);
    expect(waits).toEqual([
      ['web2', undefined, []],
      ['db', 'restart', []],
      ['web0', 'restart', ['web2']],
      ['web1', 'restart', ['web0']],
    ]);

    sim.at = (_, { vm }) => {
      if (vm === 'web0') throw new Exit(1, 'it does not boot');
    };
    await expect(ok('apply', '-y')).rejects.toThrow('1 held back');
    expect(sim.vm('web1').settings).toEqual({ image: 'old' });
  });

  test('wait for a missing member, so that a bad image costs no further replica', async () => {
    const { sim, ok, sf, declare } = await lab(web('old'), { rules });
    await ok('apply', '-y');
    declare(web('bad'));
    delete sim.hosts[sim.hostsOf('web0')[0]].web0;
    sim.calls = [];
    sim.at = (_, { op }) => {
      if (op === 'create') throw new Exit(1, 'no such image');
    };
    await sf('apply', '-y');
    expect(sim.calls.filter((call) => call.includes('web'))).toEqual([expect.stringContaining('create web0')]);
  });

  test('never come from labels, or from protection', async () => {
    const { ok, json, write, sim } = await lab(web('old'), { rules });
    await ok('apply', '-y');
    const fleet = sim.fleet(web('old'), { rules });
    fleet.hosts.h1 = { labels: { rack: 'a' } };
    fleet.vms.db.protect = true;
    write('fleet.yaml', fleet);
    expect((await json('plan')).steps.map(({ vm, disruption }) => [vm, disruption])).toEqual([['db', undefined]]);
  });
});

test('a crowded host is asked about once for each step, and steps see their own VMs among the crowd', async () => {
  const { sim, ok, steps } = await lab({ é: SMALL, a: { ...SMALL, count: 10 } }, { hosts: 1 });
  for (let index = 0; index < 300; index++) sim.put('h1', `idle${index}`, { cpu: 0, memory: 0 });
  let looks = 0;
  sim.at = (_, { op }) => op === 'observe' && looks++;
  await ok('apply', '-y', '--parallel', '1');
  expect(looks).toBeLessThan(2 * 11);
  expect([sim.calls.length, await steps()]).toEqual([11, []]);
});

test('a saved plan runs once, even if its effects have been undone', async () => {
  const { sim, ok, sf } = await lab({ a: ON_H1 });
  await ok('plan', '--out', 'a.plan');
  await ok('apply', 'a.plan');
  await ok('destroy', '-y');
  expect((await sf('apply', 'a.plan')).stderr).toContain('this plan was already applied, by ');
  expect(sim.calls).toEqual(['create a h1', 'delete a h1']);
});

test('a saved plan does not delete a newer VM of the same name', async () => {
  const { sim, ok, sf, declare } = await lab({ a: ON_H1 });
  await ok('apply', '-y');
  declare({});
  await ok('plan', '--out', 'a.plan');
  await ok('apply', '-y');
  declare({ a: ON_H1 });
  await ok('apply', '-y');
  expect((await sf('apply', 'a.plan')).stderr).toMatch(/`sf apply`, run by .* has worked on `a`/);
  expect(sim.hostsOf('a')).toEqual(['h1']);
});
