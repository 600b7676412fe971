import { render, renderToString, type Instance } from 'ink';
import { writeLines } from '../plain-screen.js';
import { columnsOf, rowsOf, takesColour, type Terminal } from '../terminal.js';
import type { Line } from '../text/line.js';
import { canvasOn } from './canvas.js';
import { Frame, Lines } from './frame.js';

/** Ink lays text out cell by cell, which is too slow for a flood of lines. */
const MOST_LINES_THROUGH_INK = 200;
const ERASE_ROW = '\u001B[2K';
const ROW_UP = '\u001B[1A';

/** The Ink app. It is mounted only while there is something live to show. */
export class Stage {
  private app: Instance | undefined;
  private finished: (readonly Line[])[] = [];
  private sketchedRows = 0;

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
      this.replaceSketch([]);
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

  /**
   * A live area for work that may keep the event loop busy. A mounted app listens for SIGINT, and a listener that gets
   * no turn swallows Ctrl-C. So these frames are rendered without one, and the cursor is left as it is.
   */
  sketch(live: readonly Line[]): void {
    if (this.app) return;
    const { stdout, env } = this.terminal;
    const lines = <Lines lines={live.slice(0, this.height)} colour={takesColour(stdout, env)} />;
    this.replaceSketch(renderToString(lines, { columns: columnsOf(stdout) }).split('\n'));
  }

  /** Takes the live area away, so that others can write. */
  clear(): void {
    this.replaceSketch([]);
    if (!this.app) return;
    this.render([]);
    this.unmount();
  }

  private replaceSketch(rows: readonly string[]): void {
    const erase = this.sketchedRows > 0 ? `${ERASE_ROW}${(ROW_UP + ERASE_ROW).repeat(this.sketchedRows)}\u001B[G` : '';
    const text = erase + rows.map((row) => `${row}\n`).join('');
    if (text !== '') this.terminal.stdout.write(text);
    this.sketchedRows = rows.length;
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
      // A plugin's `console.log` must go above the live area, if that is where the console writes.
      patchConsole: stdout === process.stdout,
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
