import { createHash } from 'node:crypto';
import type { Json, Settings, Vm } from './fleet.js';
import type { Size } from './size.js';

/** What a VM carries on its host, so that a plan is right even when all state is lost. */
export interface Mark {
  readonly fleet: string;
  readonly protect: boolean;
  /** A digest of each setting, so that a plan can name the one that changed. */
  readonly fingerprint: Readonly<Record<string, string>>;
  /** Orders deletes once the declaration is gone. A change of this alone is not worth a step. */
  readonly dependsOn: readonly string[];
  /** What it was given beside cpu and memory, for providers that do not report that. */
  readonly resources?: Size['resources'] | undefined;
  /** It was adopted without a declaration, so the lack of one is no reason to delete it. */
  readonly imported?: boolean | undefined;
}

export type MarkReading =
  { readonly is: 'mark'; readonly mark: Mark } | { readonly is: 'newer' } | { readonly is: 'unreadable' };

const MARK_VERSION = 1;

function canonical(value: Json): string {
  return JSON.stringify(value, (_, inner: Json) =>
    typeof inner === 'object' && inner !== null && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );
}

/** The members of a counted name share their settings, and a plan asks for each VM's several times. */
const fingerprints = new WeakMap<Settings, Mark['fingerprint']>();

function fingerprintOf(settings: Settings): Mark['fingerprint'] {
  const digest = (value: Json): string => createHash('sha256').update(canonical(value)).digest('hex').slice(0, 16);
  const fingerprint =
    fingerprints.get(settings) ??
    Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, digest(value)]));
  fingerprints.set(settings, fingerprint);
  return fingerprint;
}

export function markFor(fleet: string, vm: Vm): Mark {
  return { fleet, protect: vm.protect, fingerprint: fingerprintOf(vm.settings), dependsOn: vm.dependsOn };
}

/** The settings that were added, removed or given another value since a fingerprint was taken. */
export function changedSettings(fingerprint: Mark['fingerprint'], settings: Settings): string[] {
  const now = fingerprintOf(settings);
  return Object.keys({ ...fingerprint, ...now })
    .filter((key) => fingerprint[key] !== now[key])
    .sort();
}

export function encodeMark({ fleet, protect, fingerprint, dependsOn, resources = {}, imported }: Mark): string {
  const rare = { ...(Object.keys(resources).length > 0 && { resources }), ...(imported && { imported }) };
  return canonical({ sf: MARK_VERSION, fleet, protect, fingerprint, dependsOn, ...rare });
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const isAmounts = (value: unknown): value is Size['resources'] =>
  isRecord(value) && Object.values(value).every(Number.isFinite);

export function decodeMark(text: string): MarkReading {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    return { is: 'unreadable' };
  }
  if (!isRecord(parsed) || typeof parsed.sf !== 'number') return { is: 'unreadable' };
  if (parsed.sf > MARK_VERSION) return { is: 'newer' };
  const { fleet, protect, fingerprint, dependsOn } = parsed;
  if (!isText(fleet) || typeof protect !== 'boolean') return { is: 'unreadable' };
  if (!isRecord(fingerprint) || !Object.values(fingerprint).every(isText)) return { is: 'unreadable' };
  if (!Array.isArray(dependsOn) || !dependsOn.every(isText)) return { is: 'unreadable' };
  const { resources, imported } = parsed;
  const rare = { ...(isAmounts(resources) && { resources }), ...(imported === true && { imported }) };
  return { is: 'mark', mark: { fleet, protect, fingerprint: fingerprint as Mark['fingerprint'], dependsOn, ...rare } };
}
