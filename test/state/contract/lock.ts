import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BLOCK, NOW } from '../scratch.js';

const TAKE = `await store.lock({ command: 'sf destroy', timeoutMs: 0 });`;

export function lockContract(scratch) {
  async function heldElsewhere() {
    const state = await scratch();
    const holder = state.elsewhere(`${TAKE} ${BLOCK}`);
    expect(await holder.nextLine()).toBe('held');
    return { ...state, holder };
  }

  test('a held lock names its holder, and does not hinder a read', async () => {
    const { store, holder } = await heldElsewhere();
    const failure = await store.lock(NOW).catch((thrown) => thrown);
    expect(failure.message).toContain(` on ${hostname()} (pid ${holder.child.pid}, \`sf destroy\`, since 2`);
    expect(failure.problems[0].hint).toContain('--lock-timeout');
    expect((await store.read()).vms.size).toBe(0);
  });

  test('a holder keeps the lock while it is blocked or suspended, and loses it when it dies', async () => {
    const { store, lock, holder } = await heldElsewhere();
    await expect(store.lock({ ...NOW, timeoutMs: 200 })).rejects.toThrow('locked by');
    holder.child.kill('SIGSTOP');
    await expect(store.lock({ ...NOW, timeoutMs: 200 })).rejects.toThrow('locked by');
    await holder.kill();
    await expect(lock()).resolves.toBeDefined();
  });

  test('a waiter is told once whom it waits for, and gets the lock on release', async () => {
    const { store, lock } = await scratch();
    const first = await lock();
    await expect(store.lock(NOW)).rejects.toThrow(`pid ${process.pid}`);
    const told = [];
    const onWait = (holder) => {
      told.push(holder);
      setTimeout(() => first.release(), 200);
    };
    await lock({ command: 'sf destroy', timeoutMs: 60_000, onWait });
    expect(told).toEqual([expect.stringContaining('`sf apply`')]);
    await first.release();
    await expect(store.lock(NOW)).rejects.toThrow('`sf destroy`');
  });

  test('a workload does not inherit the lock', async () => {
    const { lock, elsewhere } = await scratch();
    const holder = elsewhere(`
    ${TAKE}
    const { spawn } = await import('node:child_process');
    console.log(spawn('sleep', ['600'], { detached: true, stdio: 'ignore' }).pid);`);
    const workload = Number(await holder.nextLine());
    onTestFinished(() => void process.kill(workload, 'SIGKILL'));
    await holder.kill();
    await expect(lock()).resolves.toBeDefined();
  });

  test('ten processes that race never overlap', async () => {
    const { store, parent, elsewhere } = await scratch();
    const racers = Array.from({ length: 10 }, () =>
      elsewhere(`
      const { appendFileSync } = await import('node:fs');
      for (let round = 0; round < 3; round++) {
        const locked = await store.lock({ command: 'sf apply', timeoutMs: 100_000 });
        appendFileSync('turns', '(');
        const { hosts, vms } = await locked.read();
        await new Promise((resolve) => setTimeout(resolve, 20));
        await locked.save({ hosts: [...hosts, process.pid + '-' + round], vms });
        appendFileSync('turns', ')');
        if (round < 2) await locked.release();
      }`),
    );
    expect(await Promise.all(racers.map((racer) => racer.ended))).toEqual(Array(10).fill(0));
    expect(readFileSync(join(parent, 'turns'), 'utf8')).toBe('()'.repeat(30));
    expect((await store.read()).hosts).toHaveLength(30);
  });

  test("the holder's command is shown without a database's URL", async () => {
    const { store, lock } = await scratch();
    await lock({ ...NOW, command: 'sf apply --state postgres://ann:hunter 2@db/sf' });
    await expect(store.lock(NOW)).rejects.toThrow('`sf apply --state postgres:…`');
  });
}
