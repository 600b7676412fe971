// vm.json. It does not name the host: a VM is on whichever host holds its folder.
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { attempting, failure, hasCode } from './errors.js';
import { folderName } from './folder-name.js';
import { isMapping } from './settings.js';

export const RECORD_FILE = 'vm.json';
const FORMAT_VERSION = 1;

const amount = v.pipe(v.number(), v.finite(), v.minValue(0));

/** The inode is text because it may not fit a number. */
const home = v.object({ path: v.string(), inode: v.string() });

const run = v.object({
  /** Random, and in the environment of every process of this run. It is stored before the first one starts. */
  id: v.pipe(v.string(), v.regex(/^[\da-f]{32}$/)),
  /** Of the program, salted with the id. */
  digest: v.string(),
  boot: v.string(),
  stopTimeout: amount,
  /** The folder that the run was started from. It too is stored before the first process starts. */
  home: v.optional(home),
  /** Missing if sf died before it could store it. */
  leader: v.optional(v.object({ pid: v.pipe(v.number(), v.safeInteger(), v.minValue(2)), start: v.number() })),
});

// Strict, because a misspelt `run` would turn a live process into a mere record.
const vmRecord = v.strictObject({
  name: v.string(),
  fleet: v.optional(v.string()),
  mark: v.optional(v.string()),
  cpu: amount,
  memory: amount,
  resources: v.optional(
    v.custom<Readonly<Record<string, number>>>(
      (amounts) => isMapping(amounts) && Object.values(amounts).every(Number.isFinite),
    ),
  ),
  /** The latest start of the VM's command, alive or not. A VM without a command has none. */
  run: v.optional(run),
});

export type Home = v.InferOutput<typeof home>;
export type Run = v.InferOutput<typeof run>;
export type VmRecord = v.InferOutput<typeof vmRecord>;

export function damaged(path: string, why: string): Error {
  return new Error(`${path} is damaged: ${why}; restore it, or stop the VM's process and move its folder away`);
}

function decode(bytes: Buffer, path: string): VmRecord {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw damaged(path, 'it is not JSON in UTF-8');
  }
  if (!v.is(v.object({ version: v.number() }), json)) throw damaged(path, 'it has no format version');
  const { version, ...fields } = json;
  if (version > FORMAT_VERSION)
    throw new Error(
      `${path} is from a newer sf: it has format ${version}, and this sf reads ${FORMAT_VERSION}; upgrade sf`,
    );
  const result = v.safeParse(vmRecord, fields);
  if (result.success) return result.output;
  throw damaged(path, `\`${v.getDotPath(result.issues[0]) ?? ''}\` is missing, unknown or invalid`);
}

/** Undefined only if there is no such file. */
export function readRecord(folder: string): VmRecord | undefined {
  const path = join(folder, RECORD_FILE);
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (thrown) {
    if (hasCode(thrown, 'ENOENT', 'ENOTDIR')) return undefined;
    throw failure(`read ${path}`, thrown);
  }
  const record = decode(bytes, path);
  const expected = folderName(record.name);
  if (basename(folder) !== expected)
    throw new Error(
      `${folder} holds the VM \`${record.name}\`; name the folder \`${expected}\`, or move it away if it is a copy`,
    );
  return record;
}

export async function writeRecord(folder: string, record: VmRecord): Promise<void> {
  const { default: writeFileAtomic } = await import('write-file-atomic');
  const path = join(folder, RECORD_FILE);
  const text = `${JSON.stringify({ version: FORMAT_VERSION, ...record }, null, 2)}\n`;
  // The text goes in through the hook, since the library's own write does not notice when a full disk cuts it short.
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the hook is awaited, though its type says not
  await attempting(`write ${path}`, () => writeFileAtomic(path, '', { tmpfileCreated: (to) => writeFile(to, text) }));
}
