import { createHash } from 'node:crypto';
import { displayPath, Failure, type SourceFile } from '../../diagnostics/index.js';
import type { Fleet, Snapshot } from '../../fleet/index.js';
import type { Plan } from '../plan.js';
import { pack, unpack } from './packing.js';
import { PLAN_HEADING } from './recognise.js';
import { redactFleet, redactSnapshot } from './redact.js';

const VERSION = 1;
export const MAX_PLAN_MIB = 256;

/** `relative` has `/` between its parts on every system. */
export interface Folder {
  readonly absolute: string;
  readonly relative: string;
}

export interface ModelPlace {
  /** Relative to the plan file's. */
  readonly folder: Folder;
  readonly file: string;
  /** Of that file's text. It tells a copy of the folder from another project's. */
  readonly digest?: string | undefined;
}

/** A folder is relative to the model's. A database's address is not kept, since any part of it may be a password. */
export type StatePlace = { readonly is: 'default' | 'database' } | ({ readonly is: 'folder' } & Folder);

/** All that applying a plan needs. */
export interface SavedPlan {
  readonly id: string;
  /** In ISO 8601. */
  readonly savedAt: string;
  readonly model: ModelPlace;
  readonly state: StatePlace;
  /** As `--assume-empty` gave them. */
  readonly assumeEmpty?: readonly string[] | undefined;
  readonly plan: Plan;
  readonly fleet: Fleet;
  /** What the plan was made for. */
  readonly snapshot: Snapshot;
}

export const digestOf = (text: string): string => `sha256:${createHash('sha256').update(text).digest('hex')}`;

export function encodePlan({ plan: { steps, ...plan }, fleet, snapshot, ...heading }: SavedPlan): string {
  const { data, shared } = pack({ steps, plan, fleet: redactFleet(fleet), snapshot: redactSnapshot(snapshot) });
  const text = JSON.stringify({ ...PLAN_HEADING, version: VERSION, ...heading, ...(data as object), shared });
  return `${text.slice(0, -1)},"digest":"${digestOf(text)}"}\n`;
}

type Contents = Omit<SavedPlan, 'plan'> & { readonly plan: Omit<Plan, 'steps'>; readonly steps: Plan['steps'] };

/** For a file that begins as a saved plan does. The digest vouches for the shape of the rest. */
export function decodePlan({ path, text }: SourceFile): SavedPlan {
  const damaged = (why: string): Failure =>
    Failure.of(`the saved plan ${displayPath(path)} ${why}`, {
      hint: 'fetch an intact copy, or make a new one with `sf plan --out`',
    });
  let document: Record<string, unknown>;
  let digestNow: string;
  try {
    document = JSON.parse(text) as Record<string, unknown>;
    // Of the data and not the bytes, so that indentation and encoding play no part.
    digestNow = digestOf(JSON.stringify({ ...document, digest: undefined }));
  } catch {
    throw damaged('is cut short or damaged: it is not valid JSON');
  }
  const { version, digest, shared, ...data } = document;
  if (typeof version === 'number' && version > VERSION)
    throw Failure.of(
      `the saved plan ${displayPath(path)} has version ${version}, and this sf reads up to version ${VERSION}`,
      { hint: 'upgrade sf, or make the plan again with this one' },
    );
  if (digest !== digestNow || version !== VERSION || !Array.isArray(shared))
    throw damaged('was edited or damaged: its contents do not match its digest');
  const { id, savedAt, model, state, assumeEmpty, steps, plan, fleet, snapshot } = unpack({ data, shared }) as Contents;
  return { id, savedAt, model, state, assumeEmpty, plan: { ...plan, steps }, fleet, snapshot };
}
