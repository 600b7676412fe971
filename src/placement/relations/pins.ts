import type { Constraint, Relational, Scope } from '../instance.js';

/** The scope, with each relation replaced by pins that keep its VMs on these hosts. */
export function withRelationsPinned({ vms, constraints }: Scope, hostOf: (vm: number) => number | undefined): Scope {
  const pinsOf = ({ cause, priority, vms: members }: Relational): Constraint[] =>
    members.flatMap((vm) => {
      const host = hostOf(vm);
      return host === undefined ? [] : { type: 'pin', cause, priority, vms: [vm], hosts: new Set([host]) };
    });
  return { vms, constraints: constraints.flatMap((one) => (one.type === 'relation' ? pinsOf(one) : one)) };
}
