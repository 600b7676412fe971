import { getSystemErrorMap } from 'node:util';

export function hasCode(thrown: unknown, ...codes: string[]): boolean {
  return codes.includes((thrown as NodeJS.ErrnoException | undefined)?.code ?? '');
}

/** "cannot read x: permission denied", from what was tried and what the system threw. */
export function failure(attempt: string, cause: unknown): Error {
  const { errno, code, message } = cause as NodeJS.ErrnoException;
  return new Error(`cannot ${attempt}: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? code ?? message}`, { cause });
}

/** Adds to the first line, which is all that some views show. */
export function withRemark(cause: unknown, remark: string): Error {
  const [first, ...rest] = (cause as Error).message.split('\n');
  return new Error([`${first ?? ''}; ${remark}`, ...rest].join('\n'), { cause });
}

export async function attempting<T>(attempt: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw failure(attempt, thrown);
  }
}
