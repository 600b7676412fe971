import { setSizing, sizingFor, sizingOf } from './domain/definition.js';
import { resizesLive } from './forecast.js';
import type { Guest, Own } from './guest.js';
import { awake } from './power.js';
import { redefine, refuseUnplannedRestart } from './redefine.js';
import { readVmSettings } from './settings.js';
import { secondsText, waitUntil } from './waiting.js';
import { copyOf, parseXml } from './xml.js';

const BALLOON_LIMIT_MS = 120_000;

export async function resize(guest: Guest): Promise<void> {
  const { vm, identity } = guest.call;
  const found = await guest.atRest();
  const own = await awake(guest, found);
  const record = { ...own.record, mark: vm.mark };
  const next = copyOf(own.domain.stored);
  if (own.domain.isActive && resizesLive(vm, own.domain.factsFor(identity))) {
    await resizeLive(guest, own);
    setSizing(next, { ...sizingOf(own.domain.live), cpu: vm.cpu, memory: vm.memory });
    await guest.define(next, record);
    return guest.store(record, own);
  }
  refuseUnplannedRestart(guest, found);
  setSizing(next, sizingFor(vm, readVmSettings(vm.settings)));
  await (own.domain.isActive ? redefine(guest, own, next, record) : guest.define(next, record));
}

async function resizeLive(guest: Guest, { domain }: Own): Promise<void> {
  const { vm, signal, progress } = guest.call;
  const before = domain.size;
  const setMemory = (mib: number): Promise<string> => guest.run('setmem', '--live', '--size', `${mib}MiB`);
  if (vm.memory !== before.memory) await setMemory(vm.memory);
  if (vm.memory < before.memory) {
    // The next step may count on the room.
    progress('waiting for the guest to give memory back');
    const hasShrunk = async (): Promise<boolean> => sizingOf(parseXml(await guest.run('dumpxml'))).memory <= vm.memory;
    if (!(await waitUntil(hasShrunk, BALLOON_LIMIT_MS, signal))) {
      await setMemory(before.memory);
      throw new Error(
        `the guest did not give the memory back within ${secondsText(BALLOON_LIMIT_MS)}, so it keeps ${before.memory}MiB\n` +
          'free some memory in it, or shut it down, and apply again',
      );
    }
  }
  if (vm.cpu !== before.cpu) await guest.run('setvcpus', '--live', '--count', String(vm.cpu));
}
