// Gives a guest a definition that takes effect only at a start.
import type { VmRecord } from './domain/record.js';
import { messageOf, reworded } from './errors.js';
import type { Guest, Own } from './guest.js';
import { shutDown } from './power.js';
import { VirshError } from './virsh/virsh.js';
import { xmlText, type Element } from './xml.js';

export const PLAN_AGAIN = 'it was left alone, and the next plan takes that in';

export function refuseUnplannedRestart({ call }: Guest, { domain }: Own): void {
  if ((domain.state === 'running' || domain.isSuspended) && call.disruption === undefined)
    throw new Error(`this change needs a restart, which the plan did not show; ${PLAN_AGAIN}`);
}

/**
 * The definition and the record change together, and only while the guest is off, so a crash leaves the old or the new.
 * The guest is then started. If the new one does not start, the old one is put back.
 */
export async function redefine(guest: Guest, own: Own, next: Element, record: VmRecord): Promise<void> {
  const { settings, progress } = guest.call;
  const { stored, isActive } = own.domain;
  if (isActive) {
    await refuseFaultyDefinition(guest, stored, next);
    await guest.persisted(own);
    await shutDown(guest, settings.forceOff);
  }
  try {
    await guest.define(next, record);
    progress('starting');
    await guest.run('start');
  } catch (thrown) {
    if (!(thrown instanceof VirshError) || thrown.unsure) throw thrown;
    const outcome = await guest
      .define(stored, own.record)
      .then(() => guest.run('start'))
      .then(
        () => 'it was started again as it was before',
        (again: unknown) => `it is stopped, and did not start as it was before either: ${messageOf(again)}`,
      );
    throw reworded(thrown, `${thrown.message}; ${outcome}`);
  }
}

/** Saves a needless restart. The conversion fails for some sound domains, so it counts only if the old XML passes. */
async function refuseFaultyDefinition({ host }: Guest, stored: Element, next: Element): Promise<void> {
  const [before, after] = await host.virsh.batch(
    [stored, next].map((xml) => ['domxml-to-native', 'qemu-argv', '--xml', { content: xmlText(xml) }]),
  );
  if (
    typeof before === 'string' &&
    after instanceof VirshError &&
    /XML error|unsupported configuration/.test(after.message)
  )
    throw reworded(after, `libvirt refuses the new definition, so the guest was not restarted: ${after.message}`);
}
