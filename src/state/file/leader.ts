// The files of the daemon that leads.
import { constants, open } from 'node:fs/promises';
import { displayPath, errorCode } from '../../diagnostics/index.js';
import { decodeDecisions } from '../decision-format.js';
import { countExpired, extentOf, fits, type Extent } from '../decision-limits.js';
import { LOSS } from '../format.js';
import type { DaemonMemory, Decision, Election } from '../leader.js';
import { decodeMemory, replacesMemory } from '../memory-format.js';
import type { Warn } from '../store.js';
import { LEADING_COMMAND, Tenure, type HeldLead } from '../tenure.js';
import { createFolders, placeOf, readIfPresent, replaceFile, writingTo } from './disk.js';
import { isJson, joinLines, lineOf, splitLines, textOrNothing, type Line } from './lines.js';
import { holderOf, tryFileLock, type FileLock } from './lock.js';
import type { StatePaths } from './paths.js';

async function memoryText(path: string): Promise<string | undefined> {
  const bytes = await readIfPresent(path);
  return bytes && textOrNothing(bytes);
}

export async function readMemory(path: string, warn: Warn | undefined): Promise<DaemonMemory> {
  return decodeMemory(await memoryText(path), placeOf(path, LOSS.memory), warn);
}

/** Half a line at the end is no damage: its write is under way, or was never acknowledged. */
async function decisionLines(path: string): Promise<Line[]> {
  const content = await readIfPresent(path);
  const lines = splitLines(content);
  return content?.at(-1) === 0x0a || isJson(lines.at(-1)?.text ?? '') ? lines : lines.slice(0, -1);
}

export async function readDecisions(path: string, warn: Warn | undefined): Promise<Decision[]> {
  const texts = (await decisionLines(path)).map(({ text }) => text);
  return decodeDecisions(texts, displayPath(path), warn);
}

const sizesOf = (lines: readonly Line[]): number[] => lines.map(({ bytes }) => bytes.length + 1);

/**
 * Each write checks the lock again once its file is open. If the folder is deleted after that, the write goes with it,
 * and cannot land in the folder that the next leader makes.
 */
class LeaderFiles implements HeldLead {
  /** Of the decisions, as the last write left them. */
  private extent: Extent | undefined;

  constructor(
    private readonly paths: StatePaths,
    private readonly lock: FileLock,
  ) {}

  assertHeld(): void {
    this.lock.assertHeld();
  }

  async writeMemory(text: string): Promise<void> {
    const path = this.paths.memory;
    if (replacesMemory(text, await memoryText(path), placeOf(path, LOSS.memory)))
      await writingTo(path, () => replaceFile(path, text, () => this.assertHeld()));
  }

  addDecisions(texts: readonly string[]): Promise<void> {
    const added = texts.map(lineOf);
    return writingTo(this.paths.decisions, async () => {
      this.extent = (await this.append(added)) ?? (await this.rewrite(added));
    });
  }

  release(): void {
    this.lock.release();
  }

  /** Undefined if the file is full, or not as the last write left it. */
  private async append(added: readonly Line[]): Promise<Extent | undefined> {
    const before = this.extent;
    const after = extentOf(sizesOf(added), before);
    if (!before || !fits(after)) return undefined;
    const file = await open(this.paths.decisions, constants.O_WRONLY | constants.O_APPEND).catch((thrown: unknown) => {
      if (errorCode(thrown) !== 'ENOENT') throw thrown;
    });
    if (!file) return undefined;
    try {
      if ((await file.stat()).size !== before.bytes) return undefined;
      this.assertHeld();
      await file.appendFile(joinLines(added));
      await file.datasync();
      return after;
    } finally {
      await file.close();
    }
  }

  private async rewrite(added: readonly Line[]): Promise<Extent> {
    const all = [...(await decisionLines(this.paths.decisions)), ...added];
    const kept = all.slice(countExpired(sizesOf(all)));
    await replaceFile(this.paths.decisions, joinLines(kept), () => this.assertHeld());
    return extentOf(sizesOf(kept));
  }
}

export async function elect(paths: StatePaths): Promise<Election> {
  await createFolders(paths);
  const lock = await tryFileLock(paths.leader, LEADING_COMMAND);
  return lock ? { leadership: new Tenure(new LeaderFiles(paths, lock)) } : { leader: await holderOf(paths.leader) };
}
