// The text of the daemon's memory, which is the same in every store.
import * as v from 'valibot';
import { warning } from '../diagnostics/index.js';
import { FORMAT_VERSION, refuseNewer, worker, type Place } from './format.js';
import { NOTHING_REMEMBERED, type DaemonMemory } from './leader.js';
import type { Warn } from './store.js';

const instant = v.pipe(v.number(), v.finite());
const memoryFile = v.object({
  version: v.literal(FORMAT_VERSION),
  policies: v.array(v.object({ name: v.string(), since: v.optional(instant), actedAt: v.optional(instant) })),
  moves: v.array(v.object({ vm: v.string(), at: instant })),
  silent: v.array(v.object({ host: v.string(), since: instant })),
  fences: v.optional(v.pipe(v.array(worker), v.readonly())),
  said: v.array(v.object({ matter: v.string(), digest: v.string() })),
});
const jsonText = v.pipe(v.string(), v.parseJson());

export function encodeMemory({ policies, moves, silent, fences, said }: DaemonMemory): string {
  const listed = v.parse(memoryFile, {
    version: FORMAT_VERSION,
    policies: Array.from(policies, ([name, times]) => ({ ...times, name })),
    moves,
    fences,
    silent: Array.from(silent, ([host, since]) => ({ host, since })),
    said: Array.from(said, ([matter, digest]) => ({ matter, digest })),
  });
  return `${JSON.stringify(listed)}\n`;
}

/** Throws only if the text is from a newer sf. Damage must not stop a daemon that nobody is watching. */
export function decodeMemory(text: string | undefined, place: Place, warn?: Warn): DaemonMemory {
  if (text === undefined) return NOTHING_REMEMBERED;
  const json = v.safeParse(jsonText, text).output;
  refuseNewer(json, place);
  const result = v.safeParse(memoryFile, json, { abortEarly: true });
  if (!result.success) {
    const hint = `the daemon does without it, and writes it anew; ${place.loss}`;
    warn?.(warning(`the daemon's memory in ${place.name} is damaged`, { hint }));
    return NOTHING_REMEMBERED;
  }
  const { policies, moves, silent, fences, said } = result.output;
  return {
    policies: new Map(policies.map(({ name, ...times }) => [name, times])),
    moves,
    ...(fences && { fences }),
    silent: new Map(silent.map(({ host, since }) => [host, since])),
    said: new Map(said.map(({ matter, digest }) => [matter, digest])),
  };
}

/** Whether `text` has to be written over `stored`. Throws if that is from a newer sf. */
export function replacesMemory(text: string, stored: string | undefined, place: Place): boolean {
  if (text === stored) return false;
  refuseNewer(v.safeParse(jsonText, stored).output, place);
  return true;
}
