import { statSync } from 'node:fs';

const LARGE_BYTES = 256 * 1024;

/**
 * A large model runs each loop once, so V8's compiler is still at work when the loop has ended. With less inlining it is
 * done sooner, which saves about a tenth of a plan. A small model would lose, since Node's own code cache no longer fits.
 */
export async function tuneForModel(path: string): Promise<void> {
  if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) < LARGE_BYTES) return;
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
}
