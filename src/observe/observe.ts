import type { Fleet, Snapshot } from '../fleet/index.js';
import type { State } from '../state/index.js';
import { isSilence, type ObserveOptions } from './ask-host.js';
import { askHosts } from './ask-hosts.js';
import { snapshotOf } from './snapshot-of.js';

/** Asks every host what it runs. State fills in only what an unreachable host cannot tell. */
export async function observe(fleet: Fleet, state: State, options: ObserveOptions): Promise<Snapshot> {
  const answers = await askHosts(fleet.hosts.keys(), options);
  const snapshot = snapshotOf(fleet, answers, state, options);
  const takesStaleCopy = state.stale?.some(({ vm, host }) => snapshot.vms.get(vm)?.host === host);
  if (!snapshot.vanished?.length && !snapshot.doubled?.length && !takesStaleCopy) return snapshot;
  // Hosts are not seen at one instant, so a VM that moves meanwhile can show on none of them, or on two.
  const answered = [...answers].flatMap(([host, answer]) => (isSilence(answer) ? [] : host));
  return snapshotOf(fleet, new Map([...answers, ...(await askHosts(answered, options))]), state, options);
}
