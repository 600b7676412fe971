import type { Fleet, Snapshot } from '../fleet/index.js';
import type { State } from '../state/index.js';
import { askHosts, type Question } from './ask-host.js';
import { ReportReader } from './report-reader.js';
import { snapshotOf } from './snapshot-of.js';

export interface ObserveOptions extends Omit<Question, 'only'> {
  /** Hosts that, if they cannot be asked, have none of the fleet's VMs by the operator's word. */
  readonly assumeEmpty: readonly string[];
}

/** Asks every host what it runs. State fills in only what an unreachable host cannot tell. */
export async function observe(fleet: Fleet, state: State, options: ObserveOptions): Promise<Snapshot> {
  const assumedEmpty = new Set(options.assumeEmpty);
  const reader = new ReportReader(fleet, options.connections.secrets);
  const answers = await askHosts(fleet.hosts.keys(), options);
  const snapshot = snapshotOf(fleet, reader, answers, state, assumedEmpty);
  if (!snapshot.vanished?.length && !snapshot.doubled?.length) return snapshot;
  // Hosts are not seen at one instant, so a VM that moves meanwhile can show on none of them, or on two.
  const answered = [...answers].flatMap(([host, answer]) => (typeof answer === 'string' ? [] : host));
  return snapshotOf(fleet, reader, new Map([...answers, ...(await askHosts(answered, options))]), state, assumedEmpty);
}
