import type { Snapshot } from '../../fleet/index.js';
import { sortedMap } from '../shape/collections.js';
import { SNAPSHOT_VERSION } from './schema.js';

/** For `JSON.stringify`, which leaves out what is undefined. `loadSnapshot` reads the same snapshot back. */
export function snapshotToJson({ vms, hosts, vanished, doubled, stale, givenUp }: Snapshot): unknown {
  return {
    version: SNAPSHOT_VERSION,
    vms: recordOf(vms, (vm) => ({
      host: vm.host,
      ...vm.size,
      running: vm.running,
      protect: vm.protect,
      fingerprint: vm.fingerprint,
      dependsOn: vm.dependsOn,
      metrics: vm.metrics,
      outputs: vm.outputs,
      facts: vm.facts,
      unfinished: vm.unfinished,
      movedFrom: vm.movedFrom,
      awaitsDeclaration: vm.awaitsDeclaration,
    })),
    hosts: recordOf(hosts, ({ reachable, error, neverSeen, assumedEmpty, capacity, metrics, warning, foreign }) => ({
      reachable,
      error,
      neverSeen,
      assumedEmpty,
      capacity,
      metrics,
      warning,
      foreign: foreign.map(({ name, size, fleet }) => ({ name, ...size, fleet })),
    })),
    vanished: vanished?.length ? vanished : undefined,
    doubled: doubled?.length ? doubled : undefined,
    stale: stale?.length ? stale : undefined,
    givenUp: givenUp?.size ? recordOf(givenUp, String) : undefined,
  };
}

function recordOf<Value>(map: ReadonlyMap<string, Value>, toJson: (value: Value) => unknown): Record<string, unknown> {
  return Object.fromEntries(Array.from(sortedMap(map), ([name, value]) => [name, toJson(value)]));
}
