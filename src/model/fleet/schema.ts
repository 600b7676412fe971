// The shape of the fleet document. A `nullish` field may be left empty; an `optional` one only left out.
import * as v from 'valibot';
import { PRIORITIES } from '../../fleet/index.js';
import { oneOrMany, type Read } from '../shape/read-shape.js';
import {
  amount,
  duration,
  flag,
  labelValue,
  memory,
  name,
  nameKey,
  numberThat,
  opaqueMapping,
  percentageThat,
  resources,
  text,
  unchecked,
} from '../shape/values.js';

const names = v.array(name);
const settings = v.nullish(opaqueMapping);
const wholeNumber = numberThat('a whole number, 0 or more', Number.isInteger);
const positiveWholeNumber = numberThat('a whole number, 1 or more', (value) => Number.isInteger(value) && value > 0);
const factor = numberThat('a factor above 0', (value) => value > 0);

const provider = v.strictObject({ type: name, settings });

const host = v.strictObject({
  count: v.optional(wholeNumber),
  cpu: v.optional(amount),
  memory: v.optional(memory),
  resources: v.nullish(resources),
  reserve: v.nullish(v.objectWithRest({ memory: v.optional(memory) }, amount)),
  overcommit: v.nullish(v.record(nameKey, factor)),
  labels: v.nullish(v.record(nameKey, labelValue)),
  maintenance: v.optional(flag),
  fence: v.nullish(unchecked),
  provider: v.nullish(name),
  settings,
});

const vm = v.strictObject({
  count: v.optional(wholeNumber),
  cpu: amount,
  memory,
  resources: v.nullish(resources),
  host: v.nullish(name),
  movable: v.optional(flag),
  protect: v.optional(flag),
  dependsOn: v.nullish(names),
  provider: v.nullish(name),
  settings,
});

const priority = v.optional(v.picklist(PRIORITIES));
const where = v.record(nameKey, oneOrMany(labelValue));
const someHosts = { hosts: v.nullish(names), where: v.nullish(where) };

const rule = v.variant('type', [
  v.strictObject({
    type: v.picklist(['spread']),
    vms: names,
    across: v.nullish(name),
    max: v.optional(positiveWholeNumber),
    priority,
  }),
  v.strictObject({ type: v.picklist(['colocate']), vms: names, within: v.nullish(name), priority }),
  v.strictObject({ type: v.picklist(['pin', 'avoid']), vms: names, ...someHosts, priority }),
  v.strictObject({ type: v.picklist(['isolate']), vms: names, priority }),
  v.strictObject({ type: v.picklist(['separate']), groups: v.array(oneOrMany(name)), priority }),
  v.strictObject({ type: v.picklist(['limit']), ...someHosts, max: wholeNumber, priority }),
  v.strictObject({
    type: v.picklist(['constraint']),
    vms: names,
    goals: oneOrMany(text),
    values: v.nullish(opaqueMapping),
    priority,
  }),
]);

const policy = v.strictObject({
  type: v.picklist(['balance']),
  resource: v.optional(v.picklist(['cpu', 'memory'])),
  threshold: v.optional(percentageThat('a percentage from 0 to 100', () => true)),
  minGain: v.optional(percentageThat('a percentage above 0, and up to 100', (percent) => percent > 0)),
  maxMoves: v.optional(positiveWholeNumber),
  // Left out, these mean all, which a list that was left empty must not.
  vms: v.optional(names),
  hosts: v.optional(names),
  where: v.optional(where),
  sustain: v.optional(duration),
  cooldown: v.optional(duration),
});

export const fleetSchema = v.strictObject({
  name: v.optional(name),
  strategy: v.optional(v.picklist(['balance', 'pack'])),
  movesPerHour: v.optional(wholeNumber),
  providers: v.nullish(v.record(nameKey, provider)),
  hosts: v.nullish(v.record(nameKey, host)),
  // Required, but its absence has a message of its own.
  vms: v.nullish(v.record(nameKey, vm)),
  rules: v.nullish(v.record(nameKey, rule)),
  policies: v.nullish(v.record(nameKey, policy)),
});

export type FleetFields = Read<typeof fleetSchema>;
export type HostFields = Read<typeof host>;
export type VmFields = Read<typeof vm>;
export type PolicyFields = Read<typeof policy>;

type FieldOfAny<Option, Key extends PropertyKey> = Option extends { readonly [K in Key]?: infer Value }
  ? Key extends keyof Option
    ? Value
    : never
  : never;
type KeyOfAny<Option> = Option extends unknown ? keyof Option : never;

/** The fields of every type, since a rule whose type is wrong may have any of them. */
export type RuleFields = {
  readonly [Key in KeyOfAny<Read<typeof rule>>]?: FieldOfAny<Read<typeof rule>, Key> | undefined;
};
