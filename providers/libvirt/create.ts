import { newDomain, sizingFor } from './domain/definition.js';
import { newRecord } from './domain/record.js';
import { messageOf, reworded } from './errors.js';
import type { Guest } from './guest.js';
import { machineIn } from './machine.js';
import { discard } from './remove.js';
import { readVmSettings } from './settings.js';
import { tidyUp } from './storage/sweep.js';
import { applySettings } from './update.js';
import { VirshError } from './virsh/virsh.js';

/** The domain is defined first, as a shell with the mark, so that whatever a crash leaves is found through it. */
export async function create(guest: Guest): Promise<void> {
  const { vm, identity, settings, progress } = guest.call;
  const sizing = sizingFor(vm, readVmSettings(vm.settings));
  const [present, capabilities] = await Promise.all([guest.look(), guest.host.virsh.run('capabilities')]);
  if (present) throw new Error(`\`${guest.host.name}\` has a domain of that name already; it was left alone`);

  const shell = newDomain(identity, sizing, machineIn(capabilities), settings);
  await guest.define(shell, { ...newRecord(vm.mark), incomplete: true });
  let made: string[] = [];
  try {
    made = await applySettings(guest, await guest.atRest(), []);
    progress('starting');
    await guest.run('start');
  } catch (thrown) {
    if (thrown instanceof VirshError && thrown.unsure) throw thrown;
    // Only what this call made: an earlier disk that it took up has data.
    await discard(guest, made).catch((again: unknown) => {
      throw reworded(thrown, `${messageOf(thrown)}; what was made of it could not be removed: ${messageOf(again)}`);
    });
    throw thrown;
  }
  await tidyUp(guest, guest.own(await guest.look()));
}
