import type { Constraint, Instance } from '../../placement/index.js';

/** Steers a further solve. Its cause is never shown, because the failure of such a solve proves nothing of the model. */
export function hostFilter(
  instance: Instance,
  type: 'pin' | 'avoid',
  vms: readonly number[],
  host: number,
): Constraint {
  const cause = { kind: 'unmovable', vm: instance.vms[vms[0]!]!, host: instance.hosts[host]! } as const;
  return { type, cause, priority: 'required', vms, hosts: new Set([host]) };
}
