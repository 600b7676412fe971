// The shape of a snapshot. Objects are loose, so that other tools and later versions may add fields.
import * as v from 'valibot';
import { isMapping } from '../../collections/index.js';
import type { Read } from '../shape/read-shape.js';
import {
  amount,
  flag,
  measuredMemory,
  name,
  nameKey,
  numberThat,
  opaqueMapping,
  resources,
  text,
} from '../shape/values.js';

export const SNAPSHOT_VERSION = 1;

const size = { cpu: amount, memory: measuredMemory, resources: v.nullish(resources) };
const usage = { cpu: v.nullish(amount), memory: v.nullish(measuredMemory) };
const metrics = v.nullish(v.looseObject(usage));

const fingerprint = v.pipe(
  v.custom<Record<string, string>>(
    (value) => isMapping(value) && Object.values(value).every((digest) => typeof digest === 'string'),
  ),
  v.description('a mapping of settings to digests, as `sf status --json` prints it'),
);

const vm = v.looseObject({
  host: name,
  ...size,
  ...usage,
  running: v.optional(flag),
  protect: v.optional(flag),
  fingerprint: v.nullish(fingerprint),
  dependsOn: v.nullish(v.array(name)),
  metrics,
  outputs: v.nullish(opaqueMapping),
  facts: v.nullish(opaqueMapping),
  unfinished: v.nullish(text),
  movedFrom: v.nullish(name),
  awaitsDeclaration: v.optional(flag),
});

const host = v.looseObject({
  reachable: v.optional(flag),
  error: v.nullish(text),
  neverSeen: v.optional(flag),
  assumedEmpty: v.optional(flag),
  capacity: v.nullish(v.looseObject(size)),
  metrics,
  warning: v.nullish(text),
  foreign: v.nullish(v.array(v.looseObject({ name: text, ...size, fleet: v.nullish(text) }))),
});

const doubledVm = v.looseObject({
  name,
  copies: v.array(v.looseObject({ host: name, running: flag })),
  migration: v.nullish(v.looseObject({ from: name, to: name })),
});

export const snapshotSchema = v.looseObject({
  version: v.optional(numberThat(`${SNAPSHOT_VERSION}`, (version) => version === SNAPSHOT_VERSION)),
  vms: v.record(nameKey, vm),
  hosts: v.nullish(v.record(nameKey, host)),
  vanished: v.nullish(v.array(name)),
  doubled: v.nullish(v.array(doubledVm)),
  stale: v.nullish(v.array(v.looseObject({ vm: name, host: name, running: flag }))),
  givenUp: v.nullish(v.record(nameKey, name)),
});

export type ObservedVmFields = Read<typeof vm>;
export type ObservedHostFields = Read<typeof host>;
export type DoubledVmFields = Read<typeof doubledVm>;
