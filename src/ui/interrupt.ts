export const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Calls `notice` at the first of these signals that comes while `run` is under way. */
export async function noticingInterrupt<T>(notice: () => void, run: () => Promise<T>): Promise<T> {
  let noticed = false;
  const listener = (): void => {
    if (!noticed) notice();
    noticed = true;
  };
  // Not `once`: Ink's exit hook ends the process when it finds no other listener left.
  for (const signal of STOP_SIGNALS) process.on(signal, listener);
  try {
    return await run();
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, listener);
  }
}
