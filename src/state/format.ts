// The text of the saved state and of a journal entry, which is the same in every store.
import * as v from 'valibot';
import { isMapping } from '../collections/index.js';
import { Failure } from '../diagnostics/index.js';
import type { Json } from '../fleet/index.js';
import type { JournalEntry, State } from './store.js';

export const FORMAT_VERSION = 1;

/** Each save begins a generation. Journal lines of an earlier one are already part of the saved state. */
export interface SavedState extends State {
  readonly generation: number;
}

export interface JournalLine {
  readonly generation: number;
  readonly entry: JournalEntry;
}

/** Where a store keeps some text, in the operator's words. */
export interface Place {
  readonly name: string;
  /** How to bring back a good copy. */
  readonly restore: string;
  /** How to do without it. */
  readonly discard: string;
  /** What doing without it costs. */
  readonly loss: string;
}

const LOSES_NO_VM = 'the hosts are the truth, so that loses no VM';

export const LOSS = {
  state: `${LOSES_NO_VM}, but it forgets what policies have changed and which copies of VMs are stale, so read the next plan before it is applied`,
  journal: LOSES_NO_VM,
  memory: 'that loses no VM, but cooldowns, waits and the budget of moves start afresh',
};

/** JSON.stringify would write infinity as null, and an override of null removes its attribute. */
function survivesAsJson(value: unknown): boolean {
  const pending = [value];
  while (pending.length > 0) {
    const each = pending.pop();
    if (typeof each === 'object') for (const part of Object.values(each ?? {})) pending.push(part);
    else if (typeof each !== 'string' && typeof each !== 'boolean' && !Number.isFinite(each)) return false;
  }
  return true;
}

export const anyJson = v.custom<Json>(survivesAsJson);

export const action = v.picklist(['create', 'migrate', 'resize', 'update', 'delete']);
const amount = v.pipe(v.number(), v.finite());
const names = v.pipe(v.array(v.string()), v.readonly());
// v.record would drop a key such as `constructor`.
const resources = v.custom<Record<string, number>>(
  (value) => isMapping(value) && Object.values(value).every(Number.isFinite),
);
const sighting = v.object({
  host: v.string(),
  size: v.object({ cpu: amount, memory: amount, resources }),
  protect: v.boolean(),
  dependsOn: names,
  awaitsDeclaration: v.optional(v.boolean()),
  unclaimed: v.optional(v.boolean()),
});
const header = v.object({ version: v.literal(FORMAT_VERSION), generation: v.pipe(v.number(), v.safeInteger()) });
const step = {
  step: v.string(),
  action,
  vm: v.string(),
  host: v.string(),
  from: v.optional(v.string()),
  sighting: v.optional(sighting),
  time: v.string(),
};
export const worker = v.object({ pid: v.pipe(v.number(), v.safeInteger(), v.minValue(2)), identity: v.string() });
const journalEntry = v.variant('event', [
  v.object({ event: v.literal('begin'), ...step, mark: v.optional(v.string()), worker: v.optional(worker) }),
  v.object({ event: v.literal('done'), ...step }),
  v.object({
    event: v.literal('failed'),
    ...step,
    error: v.string(),
    unsure: v.optional(v.boolean()),
    accepted: v.optional(v.boolean()),
  }),
]);
const override = v.object({
  path: v.pipe(v.array(v.string()), v.nonEmpty(), v.readonly()),
  value: anyJson,
  was: anyJson,
  formula: v.optional(v.string()),
  policy: v.string(),
  time: v.string(),
});
const stateFile = v.object({
  ...header.entries,
  hosts: names,
  vms: v.array(v.object({ name: v.string(), ...sighting.entries })),
  unfinished: v.optional(v.pipe(v.array(journalEntry), v.readonly()), []),
  overrides: v.optional(v.array(override)),
  stale: v.optional(v.array(v.object({ vm: v.string(), host: v.string() }))),
});

export const NOTHING_SAVED: SavedState = { generation: 0, hosts: [], vms: new Map(), unfinished: [] };

export function damaged(place: Place, why: string): Failure {
  return Failure.of(`the state in ${place.name} is damaged: ${why}`, {
    hint: `${place.restore}, or ${place.discard} and run again; ${place.loss}`,
  });
}

export function tooNew(place: Place, found: number, known: number): Failure {
  return Failure.of(
    `the state in ${place.name} is from a newer sf: it has format ${found}, and this sf reads ${known}`,
    {
      hint: `upgrade sf, or ${place.discard}; ${place.loss}`,
    },
  );
}

export function refuseNewer(json: unknown, place: Place): void {
  if (v.is(v.object({ version: v.number() }), json) && json.version > FORMAT_VERSION)
    throw tooNew(place, json.version, FORMAT_VERSION);
}

function parseVersioned(text: string, place: Place, subject: string): unknown {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damaged(place, `${subject} is not valid JSON`);
  }
  refuseNewer(json, place);
  return json;
}

function checked<T>(schema: v.GenericSchema<unknown, T>, json: unknown, place: Place, subject: string): T {
  const result = v.safeParse(schema, json, { abortEarly: true });
  if (result.success) return result.output;
  const field = v.getDotPath(result.issues[0]);
  throw damaged(place, field === null ? `${subject} is not a JSON object` : `${subject} has no valid \`${field}\``);
}

export function decodeState(text: string, place: Place): SavedState {
  const { vms, ...rest } = checked(stateFile, parseVersioned(text, place, 'it'), place, 'it');
  return { ...rest, vms: new Map(vms.map(({ name, ...seen }) => [name, seen])) };
}

export function decodeLine(text: string, place: Place, subject: string): JournalLine {
  const json = parseVersioned(text, place, subject);
  return {
    generation: checked(header, json, place, subject).generation,
    entry: checked(journalEntry, json, place, subject),
  };
}

// Writing goes through the schemas too, so that nothing is stored that the next run would refuse.

export function encodeState({ vms, ...rest }: SavedState): string {
  const listed = Array.from(vms, ([name, seen]) => ({ ...seen, name }));
  return `${JSON.stringify(v.parse(stateFile, { ...rest, version: FORMAT_VERSION, vms: listed }), null, 2)}\n`;
}

export function encodeLine({ generation, entry }: JournalLine): string {
  return `${JSON.stringify({ version: FORMAT_VERSION, generation, ...v.parse(journalEntry, entry) })}\n`;
}
