import type { MigrateRequest } from '../../../src/provider/api.js';
import { withLoose, type VmRecord } from '../domain/record.js';
import { messageOf, reworded } from '../errors.js';
import { refuseBusy, type Found, type Guest, type Own } from '../guest.js';
import { awake, powerOff } from '../power.js';
import { sweep, tidyUp } from '../storage/sweep.js';
import { saysThat } from '../virsh/virsh.js';
import { waitUntil } from '../waiting.js';
import { find } from '../xml.js';
import { DiskSurvey } from './disk-copies.js';
import { NotConverged, progressOf, transfer } from './transfer.js';

/** For libvirt to clear away what a migration has left on either host. */
const SETTLE_LIMIT_MS = 30_000;

interface Sides {
  readonly here: Found | undefined;
  readonly there: Found | undefined;
}

export async function migrate(source: Guest, target: Guest, runsAs: MigrateRequest['runsAs']): Promise<void> {
  const { here, there } = await onceSettled(source, target, source.call.settings.migration.timeout);
  if (!here) return tidyUp(target, target.own(there));
  refuseBusy(here);
  if (there)
    throw new Error(
      `\`${target.host.name}\` has a domain of that name already (${there.domain.state}), so neither was touched\n` +
        'see with `virsh` which of the two has the latest data, and undefine the other',
    );
  // QEMU can crash if a guest leaves without having run since it arrived. Apply would wake it anyway.
  const own = await source.persisted(await sweep(source, await awake(source, source.own(here))));

  // Only a live migration carries disks and firmware variables. So a stopped guest moves paused.
  const isOff = !own.domain.isActive;
  // QEMU writes the firmware variables that it has received only once the guest runs.
  const mayStop = isOff && !find(own.domain.stored, 'os/nvram');
  const stopAgain = async (guest: Guest, found: Found | undefined): Promise<void> => {
    if (mayStop && found?.domain.state === 'paused' && !found.job) await powerOff(guest);
  };
  if (isOff) await source.run('start', '--paused');
  try {
    await move(source, isOff ? await source.atRest() : own, target, runsAs);
  } catch (thrown) {
    const after = await onceSettled(source, target, 0).catch(() => undefined);
    // libvirt may report a failure once the guest has moved.
    if (after?.here || !after?.there?.domain.isPersistent) {
      if (after?.here && !after.there) {
        await stopAgain(source, after.here);
        await tidyUp(source, source.own(after.here));
      }
      throw failure(thrown, source, after);
    }
  }
  const arrived = target.own(await target.look());
  await stopAgain(target, arrived);
  await tidyUp(target, arrived);
}

/**
 * Until the guest has moved, its record has the copies as loose. The record that it gets on the target has the
 * originals as loose instead. So wherever it ends up, it names the volumes that it does not use.
 */
async function move(source: Guest, own: Own, target: Guest, runsAs: MigrateRequest['runsAs']): Promise<void> {
  const survey = await DiskSurvey.of(source, own, target);
  const copies = await survey.copies();
  const [originals, made] = [copies.map(({ from }) => from), copies.map(({ to }) => to.path)];
  // An earlier stay on the target may have left an entry for a path that is now to be used.
  const record = {
    ...own.record,
    loose: own.record.loose.filter(({ host, path }) => host !== target.host.name || !made.includes(path)),
  };
  let noted: VmRecord = record;
  for (const { to } of copies) {
    const next = withLoose(noted, target.host.name, [to.path]);
    await source.store(next, own);
    await survey.there.make(to).catch(async (thrown: unknown) => {
      if (saysThat((thrown as Error).cause, /exists/)) await source.store(noted, own);
      throw thrown;
    });
    noted = next;
  }
  await transfer(source, target.host, copies, withLoose(record, source.host.name, originals), runsAs);
}

/** Waits for a migration that is under way, such as one that an earlier run began, for `jobLimitMs` at most. */
async function onceSettled(source: Guest, target: Guest, jobLimitMs: number): Promise<Sides> {
  const { signal, progress } = source.call;
  let sides: Sides = { here: undefined, there: undefined };
  const isSettled = async (): Promise<boolean> => {
    // In this order, a guest that moves between the two looks is not missed.
    sides = { here: await source.look(), there: await target.look() };
    if (sides.here?.job) progress(progressOf(sides.here.job));
    return !sides.here?.job && !sides.there?.job;
  };
  await waitUntil(isSettled, Math.max(jobLimitMs, SETTLE_LIMIT_MS), signal);
  return sides;
}

function failure(thrown: unknown, source: Guest, after: Sides | undefined): Error {
  const stillRuns =
    after?.here?.domain.state === 'running' && !after.here.job && after.there?.domain.state !== 'running';
  const message = `${messageOf(thrown)}${stillRuns ? `; it still runs on \`${source.host.name}\`` : ''}`;
  if (thrown instanceof NotConverged)
    return new Error(
      `${message}\nin the provider's \`migration\`, raise \`timeout\` or \`bandwidth\`, or set \`autoConverge\``,
    );
  return Object.assign(reworded(thrown, message), { unsure: !after || (!!after.there && !stillRuns) });
}
