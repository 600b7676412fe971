import type { Address } from './address.js';
import { Session } from './session.js';

/** No more than a command that runs once needs. It then leaves no connection to be cut when it ends. */
const USES_BEFORE_KEEPING = 2;
const IDLE_MS = 120_000;

/** Keeps one connection for a process that keeps coming back, since connecting costs many times what a look does. */
export class Connections {
  private spare: { readonly session: Session; readonly expiry: NodeJS.Timeout } | undefined;
  private uses = 0;

  constructor(private readonly address: Address) {}

  /** `work` must be safe to repeat. If `takesOver` says so of its result, the session is the caller's from then on. */
  async use<T>(work: (session: Session) => Promise<T>, takesOver?: (result: T) => boolean): Promise<T> {
    const kept = this.takeSpare();
    const session = kept ?? (await Session.open(this.address));
    let result: T;
    try {
      result = await work(session);
    } catch (thrown) {
      // The server may have restarted since the connection was last used, which is no reason to fail now.
      const worthAnotherTry = kept?.isLost;
      await session.close();
      if (worthAnotherTry) return this.use(work, takesOver);
      throw thrown;
    }
    if (!takesOver?.(result)) await this.putBack(session);
    return result;
  }

  private takeSpare(): Session | undefined {
    const { spare } = this;
    this.spare = undefined;
    clearTimeout(spare?.expiry);
    return spare?.session;
  }

  private async putBack(session: Session): Promise<void> {
    if (++this.uses <= USES_BEFORE_KEEPING || this.spare) return session.close();
    this.spare = { session, expiry: setTimeout(() => void this.takeSpare()?.close(), IDLE_MS).unref() };
  }
}
