/** sf tries the call again. */
export class NotYet extends Error {
  readonly retryable = true;
}

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

/** Says more, and keeps what the cause says about trying again. */
export function reworded(cause: unknown, message: string): Error {
  const { retryable, unsure } = cause as { retryable?: boolean; unsure?: boolean };
  return Object.assign(new Error(message, { cause }), { retryable, unsure });
}
