import { createHash } from 'node:crypto';
import type { Json, Settings, Vm } from './fleet.js';
import type { Size } from './size.js';
import { fill, lateValuesOf, type LookUp } from './late.js';

/** What a VM carries on its host, so that a plan is right even when all state is lost. */
export interface Mark {
  readonly fleet: string;
  readonly protect: boolean;
  /**
   * A digest of each setting, so that a plan can name the one that changed. For one with late values it is that of the
   * filled value, then `:` and that of the setting as written, then `:masked` if a secret was taken out of an output.
   */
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

/** Stands for a secret in what a provider says. */
export const MASK = '(secret)';

const MARK_VERSION = 1;
const NOTHING_KNOWN: LookUp = () => undefined;

function canonical(value: Json): string {
  return JSON.stringify(value, (_, inner: Json) =>
    typeof inner === 'object' && inner !== null && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );
}

/** The members of a counted name share their settings, and a plan asks for each VM's several times. */
const fingerprints = new WeakMap<Settings, Mark['fingerprint']>();

const digest = (value: Json): string => createHash('sha256').update(canonical(value)).digest('hex').slice(0, 16);

function digestsAsWritten(settings: Settings): Mark['fingerprint'] {
  const fingerprint =
    fingerprints.get(settings) ??
    Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, digest(value)]));
  fingerprints.set(settings, fingerprint);
  return fingerprint;
}

/** Where a late value is not known, the digest of the filled value is empty. */
function fingerprintOf(settings: Settings, lookUp: LookUp): Mark['fingerprint'] {
  const [written, late] = [digestsAsWritten(settings), lateValuesOf(settings)];
  if (late.length === 0) return written;
  const digests = [...new Set(late.map(({ path }) => path[0]))].map((key): [string, string] => {
    const filled = fill(settings[key] ?? null, lookUp);
    const isMasked = filled !== undefined && JSON.stringify(filled).includes(MASK);
    return [key, [filled === undefined ? '' : digest(filled), written[key], ...(isMasked ? ['masked'] : [])].join(':')];
  });
  return { ...written, ...Object.fromEntries(digests) };
}

/** Whether two entries of fingerprints stand for the same value, as far as can be told. */
function isSameSetting(before: string | undefined, now: string | undefined): boolean {
  if (before === now) return true;
  if (typeof before !== 'string' || typeof now !== 'string') return false;
  const [filledBefore, writtenBefore, wasMasked] = before.split(':');
  const [filled, written, isMasked] = now.split(':');
  // A run that does not have the secret cannot take it out again.
  const isComparable = filled !== '' && (isMasked !== undefined || wasMasked === undefined);
  return isComparable ? filledBefore === filled : writtenBefore === written;
}

/** The settings whose value held a secret that is not found in it now, so that a change of it cannot be seen. */
export function incomparableSettings(fingerprint: Mark['fingerprint'], settings: Settings, lookUp: LookUp): string[] {
  const isKnownAndPlain = (entry: string): boolean => /^\w+:\w+$/.test(entry);
  return Object.entries(fingerprintOf(settings, lookUp)).flatMap(([key, now]) =>
    isKnownAndPlain(now) && fingerprint[key]?.endsWith(':masked') ? key : [],
  );
}

/** `lookUp` must give outputs with their secrets masked. */
export function markFor(fleet: string, vm: Vm, lookUp = NOTHING_KNOWN): Mark {
  return { fleet, protect: vm.protect, fingerprint: fingerprintOf(vm.settings, lookUp), dependsOn: vm.dependsOn };
}

/**
 * The settings that were added, removed or given another value since a fingerprint was taken. A late value that is not
 * known is taken to be the same.
 */
export function changedSettings(
  fingerprint: Mark['fingerprint'],
  settings: Settings,
  lookUp = NOTHING_KNOWN,
): string[] {
  const now = fingerprintOf(settings, lookUp);
  return Object.keys({ ...fingerprint, ...now })
    .filter((key) => !isSameSetting(fingerprint[key], now[key]))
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
