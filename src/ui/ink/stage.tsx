import { render, type Instance } from 'ink';
import { writeLines } from '../plain-screen.js';
import { rowsOf, takesColour, type Terminal } from '../terminal.js';
import type { Line } from '../text/line.js';
import { canvasOn } from './canvas.js';
import { Frame } from './frame.js';

/** Ink lays text out cell by cell, which is too slow for a flood of lines. */
const MOST_LINES_THROUGH_INK = 200;

/** The Ink app. It is mounted only while there is something live to show. */
export class Stage {
  private app: Instance | undefined;
  private finished: (readonly Line[])[] = [];

  constructor(private readonly terminal: Terminal) {}

  /** The tallest live area that can be redrawn in place; the cursor needs a row below it. */
  get height(): number {
    return Math.max(1, rowsOf(this.terminal.stdout) - 1);
  }

  /** Adds `finished` to what is on the screen for good, and replaces the live area. */
  draw(finished: readonly Line[], live: readonly Line[] = []): void {
    const { stdout, env } = this.terminal;
    // One write for the whole frame, so that the terminal never shows it half erased.
    stdout.cork();
    try {
      if (finished.length > MOST_LINES_THROUGH_INK) {
        this.clear();
        writeLines(stdout, env, finished);
      } else if (finished.length > 0) {
        this.finished = [...this.finished, finished];
      }
      this.render(live.slice(-this.height));
      if (live.length === 0) this.unmount();
    } finally {
      stdout.uncork();
    }
  }

  /** Takes the live area away, so that others can write. */
  clear(): void {
    if (!this.app) return;
    this.render([]);
    this.unmount();
  }

  private render(live: readonly Line[]): void {
    const { stdin, stdout, stderr, env } = this.terminal;
    const frame = <Frame finished={this.finished} live={live} colour={takesColour(stdout, env)} stdout={stdout} />;
    this.app?.rerender(frame);
    this.app ??= render(frame, {
      stdin,
      stdout: canvasOn(stdout),
      stderr,
      exitOnCtrlC: false,
      // Frames are paced by the caller. Ink's own pacing waits on timers, which stand still during a solve.
      maxFps: 0,
    });
  }

  private unmount(): void {
    // Even an empty live area takes a row.
    this.app?.clear();
    this.app?.unmount();
    this.app = undefined;
    this.finished = [];
  }
}
