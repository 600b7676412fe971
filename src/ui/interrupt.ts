/** Calls `notice` at the first SIGINT that comes while `run` is under way. */
export async function noticingInterrupt<T>(notice: () => void, run: () => Promise<T>): Promise<T> {
  let noticed = false;
  const listener = (): void => {
    if (!noticed) notice();
    noticed = true;
  };
  // Not `once`: Ink's exit hook ends the process when it finds no other listener left.
  process.on('SIGINT', listener);
  try {
    return await run();
  } finally {
    process.off('SIGINT', listener);
  }
}
