// Starting and stopping a guest.
import { messageOf } from './errors.js';
import type { Found, Guest, Own } from './guest.js';
import { numberIn } from './virsh/output.js';
import { required, saysThat } from './virsh/virsh.js';
import { secondsText, waitUntil } from './waiting.js';

/** A guest that is still booting misses the request. */
const ASK_AGAIN_MS = 3000;
/** From virDomainPausedReason: unknown, for a migration, and the two of post-copy. */
const PAUSES_OF_MIGRATION = [0, 2, 12, 13];

export async function start(guest: Guest, { domain }: Found): Promise<void> {
  const { state, stats } = domain;
  if (state === 'running') return;
  if (state === 'paused' && PAUSES_OF_MIGRATION.includes(numberIn(stats, 'state.reason') ?? 0)) await refuseTwin(guest);
  if (state === 'crashed') await powerOff(guest);
  await guest.run(state === 'paused' ? 'resume' : state === 'asleep' ? 'dompmwakeup' : 'start');
  // One that was saved while it was paused comes back paused.
  if (state === 'off' && domain.isSuspended && (await guest.run('domstate')).trim() === 'paused')
    await guest.run('resume');
}

/** A guest that is paused or saved is woken, since it can shut down cleanly only if it runs. */
export async function awake(guest: Guest, own: Own): Promise<Own> {
  if (!own.domain.isSuspended && own.domain.state !== 'crashed') return own;
  await (own.domain.isSuspended ? start(guest, own) : powerOff(guest));
  return guest.atRest();
}

/** libvirt leaves the source paused when it cannot tell whether the target took over. */
async function refuseTwin(guest: Guest): Promise<void> {
  const others = [...guest.call.hosts.values()].filter(({ name }) => name !== guest.host.name);
  const check = async (twin: Guest): Promise<void> => {
    const doubt = await twin.look().then(
      (found) => found?.domain.isActive && `it is active on \`${twin.host.name}\` too`,
      (thrown: unknown) => `\`${twin.host.name}\` may have it, and does not answer (${messageOf(thrown)})`,
    );
    if (doubt)
      throw new Error(
        `a migration left it paused, and ${doubt}; if it runs nowhere else, use \`virsh resume\` on \`${guest.host.name}\``,
      );
  };
  await Promise.all(others.map((host) => check(guest.on(host))));
}

export async function powerOff(guest: Guest): Promise<void> {
  await guest.run('destroy').catch((thrown: unknown) => {
    if (!saysThat(thrown, /domain is not running/)) throw thrown;
  });
}

/** Asks the guest, and waits. With `force`, one that does not stop in time loses its power. */
export async function shutDown(guest: Guest, force: boolean): Promise<void> {
  const { settings, signal, progress } = guest.call;
  let askedAt = -Infinity;
  const isOff = async (): Promise<boolean> => {
    const asks = performance.now() - askedAt > ASK_AGAIN_MS;
    if (asks) askedAt = performance.now();
    const [state] = await guest.host.virsh.batch([
      ['domstate', guest.uuid],
      ...(asks ? [['shutdown', guest.uuid]] : []),
    ]);
    return required(state).trim() === 'shut off';
  };
  progress('shutting down');
  if (await waitUntil(isOff, settings.shutdownTimeout, signal)) return;
  if (!force)
    throw new Error(
      `the guest did not shut down within ${secondsText(settings.shutdownTimeout)}, so it was not changed\n` +
        "stop it yourself and apply again, or raise the provider's `shutdownTimeout`, or set its `forceOff`",
    );
  progress('cutting its power');
  await powerOff(guest);
}
