import type { Snapshot } from '../../fleet/index.js';
import { sortedMap } from '../shape/collections.js';
import { SNAPSHOT_VERSION } from './schema.js';

/** For `JSON.stringify`, which leaves out what is undefined. `loadSnapshot` reads the same snapshot back. */
export function snapshotToJson({ vms, hosts }: Snapshot): unknown {
  return {
    version: SNAPSHOT_VERSION,
    vms: recordOf(vms, ({ host, size, running, protect, fingerprint, dependsOn, metrics, outputs }) => ({
      host,
      ...size,
      running,
      protect,
      fingerprint,
      dependsOn,
      metrics,
      outputs,
    })),
    hosts: recordOf(hosts, ({ reachable, error, neverSeen, capacity, metrics, foreign }) => ({
      reachable,
      error,
      neverSeen,
      capacity,
      metrics,
      foreign: foreign.map(({ name, size, fleet }) => ({ name, ...size, fleet })),
    })),
  };
}

function recordOf<Value>(map: ReadonlyMap<string, Value>, toJson: (value: Value) => unknown): Record<string, unknown> {
  return Object.fromEntries(Array.from(sortedMap(map), ([name, value]) => [name, toJson(value)]));
}
