import { FRAME_MS } from '../views/spinner.js';

/** Calls `draw` once a frame at most, from `delayMs` after it was made until it is stopped. */
export class Animation {
  private readonly began = performance.now();
  private readonly timer = setInterval(() => this.tick(), FRAME_MS / 2).unref();
  private due: number;

  constructor(
    private readonly draw: (elapsedMs: number) => void,
    delayMs = 0,
  ) {
    this.due = delayMs;
  }

  get elapsed(): number {
    return performance.now() - this.began;
  }

  /** Draws if a frame is due. Busy work starves the timer, so its reports call this too. */
  tick(): void {
    const before = this.elapsed;
    if (before < this.due) return;
    this.draw(before);
    // Slow frames come less often, so that drawing never takes most of the time from the work itself.
    this.due = before + Math.max(FRAME_MS * 0.9, 3 * (this.elapsed - before));
  }

  stop(): void {
    clearInterval(this.timer);
    this.due = Infinity;
  }
}
