import { open } from 'node:fs/promises';
import { join } from 'node:path';

const TAIL_BYTES = 4096;
const TAIL_LINES = 10;

export const logOf = (folder: string): string => join(folder, 'output.log');

/** The last lines after offset `from`. Only whole ones: half of a secret could not be recognised and masked. */
export async function tailOf(log: string, from: number): Promise<string[]> {
  const file = await open(log);
  try {
    const start = Math.max(from, (await file.stat()).size - TAIL_BYTES);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(TAIL_BYTES), 0, TAIL_BYTES, start);
    const lines = buffer.toString('utf8', 0, bytesRead).split(/\r?\n/);
    return lines
      .slice(start > from ? 1 : 0)
      .filter((line) => line.trim() !== '')
      .slice(-TAIL_LINES);
  } finally {
    await file.close();
  }
}
