// The migration itself. It is not peer to peer, so the hosts need no keys for each other, and it ends if virsh does.
import { isIPv6 } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MigrateRequest } from '../../../src/provider/api.js';
import { disksOf, setSource } from '../domain/disks.js';
import type { VmRecord } from '../domain/record.js';
import { jobIn, withRecord, type Guest, type Host } from '../guest.js';
import { numberIn } from '../virsh/output.js';
import { optional, required, type Command } from '../virsh/virsh.js';
import { secondsText } from '../waiting.js';
import { parseXml } from '../xml.js';
import type { DiskCopy } from './disk-copies.js';

const FIRST_LOOK_MS = 500;
const LOOK_MS = 2000;
/** For libvirt to undo a migration that was aborted. */
const UNDO_LIMIT_MS = 120_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

export class NotConverged extends Error {}

function mibIn(job: ReadonlyMap<string, string>, key: string): number {
  const power = UNITS.indexOf(job.get(key)?.split(' ')[1] ?? 'B');
  return ((numberIn(job, key) ?? 0) * 1024 ** power) / 2 ** 20;
}

export function progressOf(job: ReadonlyMap<string, string>): string {
  const [total, left] = [mibIn(job, 'Data total'), mibIn(job, 'Data remaining')];
  if (total === 0) return 'migrating';
  const what = mibIn(job, 'File remaining') > 0 ? 'copying disks' : 'copying memory';
  return `${what}: ${Math.min(99, Math.floor((100 * (total - left)) / total))}%, ${Math.ceil(left)}MiB left`;
}

/** The live and the stored definition for the target: with the copies as its disks, and with `record`. */
async function definitionsFor(source: Guest, copies: readonly DiskCopy[], record: VmRecord): Promise<string[]> {
  const dump = ['dumpxml', source.uuid, '--security-info'];
  const replies = await source.host.virsh.batch([
    [...dump, '--migratable'],
    [...dump, '--inactive'],
  ]);
  return replies.map((reply) => {
    const definition = parseXml(required(reply));
    for (const { element, target, path } of disksOf(definition)) {
      const copy = copies.find((one) => (path === undefined ? one.target === target : one.from === path));
      if (copy) setSource(element, copy.to.path);
    }
    return withRecord(definition, record);
  });
}

function commandFor(source: Guest, to: Host, copies: readonly DiskCopy[], [live = '', stored = '']: string[]): Command {
  const { bandwidth, autoConverge, tls, unsafe } = source.call.settings.migration;
  const address =
    to.migrationAddress && (isIPv6(to.migrationAddress) ? `[${to.migrationAddress}]` : to.migrationAddress);
  const copying: Command = [
    ...['--copy-storage-all', '--migrate-disks', copies.map(({ target }) => target).join(',')],
    ...['--xml', { content: live }, '--persistent-xml', { content: stored }],
  ];
  return [
    ...['migrate', source.uuid, '--desturi', to.uri, '--live', '--persistent', '--undefinesource', '--abort-on-error'],
    ...(copies.length > 0 ? copying : []),
    ...(address ? ['--migrateuri', `tcp://${address}`] : []),
    ...(bandwidth ? ['--bandwidth', String(bandwidth)] : []),
    autoConverge && '--auto-converge',
    tls && '--tls',
    unsafe && '--unsafe',
  ];
}

/** `record` is for the target, if there are copies. */
export async function transfer(
  source: Guest,
  to: Host,
  copies: readonly DiskCopy[],
  record: VmRecord,
  runsAs: MigrateRequest['runsAs'],
): Promise<void> {
  const { timeout } = source.call.settings.migration;
  const command = commandFor(source, to, copies, copies.length > 0 ? await definitionsFor(source, copies, record) : []);
  const ended = new AbortController();
  const watching = watch(source, ended.signal);
  const [reply] = await source.host.virsh
    .batch([command], { limitMs: Math.min(timeout + UNDO_LIMIT_MS, LONGEST_TIMER_MS), runsAs })
    .finally(() => ended.abort());
  if ((await watching) && typeof reply !== 'string')
    throw new NotConverged(`the migration did not finish within ${secondsText(timeout)}, so it was aborted`);
  required(reply);
}

/** Shows the progress, and aborts the job once its time is up. Says whether it did. */
async function watch(source: Guest, ended: AbortSignal): Promise<boolean> {
  const { settings, progress } = source.call;
  const deadline = performance.now() + settings.migration.timeout;
  let hasAborted = false;
  progress('migrating');
  for (let delay = FIRST_LOOK_MS; await sleep(delay, true, { signal: ended }).catch(() => false); delay = LOOK_MS) {
    const isLate = performance.now() > deadline;
    hasAborted ||= isLate;
    const [reply] = await source.host.virsh
      .batch([[isLate ? 'domjobabort' : 'domjobinfo', source.uuid]])
      .catch(() => []);
    const job = jobIn(optional(reply) ?? '');
    if (job && !ended.aborted) progress(progressOf(job));
  }
  return hasAborted;
}
