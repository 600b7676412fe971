// The folders of hosts and VMs. A VM appears, moves and goes in one rename each, so a crash never leaves half of one.
import { randomUUID } from 'node:crypto';
import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { attempting, failure, hasCode } from './errors.js';
import { folderName } from './folder-name.js';
import { damaged, readRecord, RECORD_FILE, writeRecord, type VmRecord } from './record.js';

export interface FoundVm {
  readonly folder: string;
  readonly record: VmRecord;
}

/** Apart from `.sf`, so that deleting the state loses no VM. */
const DEFAULT_ROOT = '.sf-hosts';

/** A link to a disk that is not mounted looks like a missing folder, but its VMs may well exist. */
function assertNoBrokenLink(path: string): void {
  if (existsSync(path) || dirname(path) === path) return;
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink())
    throw new Error(`${path} is a link to something that is missing`);
  assertNoBrokenLink(dirname(path));
}

function entriesOf(folder: string, ...meansEmpty: string[]): string[] {
  try {
    return readdirSync(folder);
  } catch (thrown) {
    if (hasCode(thrown, ...meansEmpty)) return [];
    if (!hasCode(thrown, 'ENOENT')) throw failure(`read ${folder}`, thrown);
    assertNoBrokenLink(folder);
    return [];
  }
}

/** Undefined where there is nothing, a stray file or an empty folder. */
export function vmIn(folder: string): VmRecord | undefined {
  const record = readRecord(folder);
  if (record) return record;
  const entries = entriesOf(folder, 'ENOTDIR');
  if (entries.length === 0) return undefined;
  // The folder may have arrived since the first look.
  const arrived = readRecord(folder);
  if (!arrived) throw damaged(folder, `it has no ${RECORD_FILE}`);
  return arrived;
}

/** Hidden names are not VMs. */
const hiddenBeside = (folder: string, purpose: string): string => join(dirname(folder), `.${purpose}-${randomUUID()}`);

export class Hosts {
  private readonly root: string;

  constructor(
    directory: string,
    private readonly chosenRoot: string | undefined,
  ) {
    this.root = resolve(directory, chosenRoot ?? DEFAULT_ROOT);
  }

  folderOf(host: string, vm: string): string {
    return join(this.root, folderName(host), folderName(vm));
  }

  vmsOn(host: string): FoundVm[] {
    const hostFolder = join(this.root, folderName(host));
    return entriesOf(hostFolder).flatMap((entry) => {
      const folder = join(hostFolder, entry);
      const record = entry.startsWith('.') ? undefined : vmIn(folder);
      return record ? [{ folder, record }] : [];
    });
  }

  vmsNamed(host: string, names: readonly string[]): FoundVm[] {
    return names.flatMap((name) => {
      const folder = this.folderOf(host, name);
      const record = vmIn(folder);
      return record ? [{ folder, record }] : [];
    });
  }

  /** Makes the host's folder, and fails if the VM's name is taken there. */
  async makeRoom(host: string, vm: string): Promise<string> {
    const folder = this.folderOf(host, vm);
    if (vmIn(folder)) throw new Error(`host \`${host}\` already has a VM named \`${vm}\``);
    await attempting(`create ${dirname(folder)}`, async () => {
      await mkdir(dirname(folder), { recursive: true });
      const ignoreFile = join(this.root, '.gitignore');
      if (this.chosenRoot === undefined && !existsSync(ignoreFile)) await writeFile(ignoreFile, '*\n');
    });
    return folder;
  }

  async add(host: string, record: VmRecord): Promise<string> {
    const folder = await this.makeRoom(host, record.name);
    const draft = hiddenBeside(folder, 'new');
    await attempting(`create ${folder}`, () => mkdir(draft));
    try {
      await writeRecord(draft, record);
      await moveVm(draft, folder);
    } catch (thrown) {
      await rm(draft, { recursive: true, force: true });
      throw thrown;
    }
    return folder;
  }
}

/** Never replaces a VM: the system refuses to rename onto a folder that holds anything. */
export async function moveVm(from: string, to: string): Promise<void> {
  try {
    await rename(from, to);
  } catch (thrown) {
    throw hasCode(thrown, 'ENOTEMPTY', 'EEXIST')
      ? new Error(`${to} already has a VM`)
      : failure(`put a VM in ${to}`, thrown);
  }
}

export async function removeVm(folder: string): Promise<void> {
  const remains = hiddenBeside(folder, 'deleted');
  await attempting(`remove ${folder}`, () => rename(folder, remains));
  await attempting(`remove ${remains}`, () => rm(remains, { recursive: true, force: true }));
}
