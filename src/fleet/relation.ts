/**
 * What a `constraint` rule says of the hosts of some VMs, without the way in which it says so. A member is a position
 * in `vms`, and a host a position among the fleet's hosts. Any method may throw a Failure, for a fault in the goals.
 */
export interface Relation {
  readonly vms: readonly string[];
  /** By host. Swapping two hosts of one kind throughout a placement does not change whether it holds. */
  readonly kinds: Int32Array;
  /** If not, only the kind of each member's host matters, and not which members share one. */
  readonly seesSharing: boolean;
  /** The meaning of the rule. All else only helps to search. */
  holds(hosts: readonly number[]): boolean;
  /** False if it cannot hold with the members placed so far. Either way, `lift` takes back the latest. */
  place(member: number, host: number): boolean;
  /** Like `place`, for a member that is only known to be on one of some hosts. */
  confine(member: number, isAllowed: (host: number) => boolean): boolean;
  lift(): void;
  /** False only if `place` would be, and much quicker. */
  mayPlace(member: number, host: number): boolean;
}
