import { format } from 'node:util';
import { messageOf } from '../../../diagnostics/index.js';
import { isTerminal, type Terminal } from '../../terminal.js';
import { styled, type Line } from '../../text/line.js';
import { clipped } from '../../text/wrap.js';
import { logLine } from '../log-line.js';
import type { DaemonStatus, LogEntry, Watcher } from '../status.js';
import { FullScreen } from './full-screen.js';
import type { Notice } from './sections.js';
import { dashboardLines } from './view.js';

const MOST_NOTICES = 50;
const MOST_PARTING_LINES = 20;
const TICK_MS = 1000;
/** Drawing may take a tenth of the time, and run ahead of that by a few frames. */
const REST_PER_WORK = 10;
const BURST_MS = 2000;
/** The heading shows these as they happen. */
const ROUTINE_EVENTS = ['round', 'step'];

export class Dashboard implements Watcher {
  private readonly screen: FullScreen;
  private readonly timer = setInterval(() => this.screen.draw(), TICK_MS).unref();
  private status: DaemonStatus | undefined;
  /** Newest first. */
  private notices: readonly Notice[] = [];
  /** What is left on the ordinary screen at the end. */
  private parting: readonly string[] = [];
  private restedAt = 0;

  constructor(terminal: Terminal) {
    const { error } = console;
    // Plugins print through it, and the next frame would wipe that out.
    if (terminal.stderr === process.stderr && isTerminal(terminal.stderr))
      console.error = (...parts: unknown[]) => this.log({ level: 'info', event: 'output', message: format(...parts) });
    this.screen = new FullScreen(
      terminal,
      (width, height) => this.lines(width, height),
      () => {
        clearInterval(this.timer);
        console.error = error;
        terminal.stdout.write(this.parting.join(''));
      },
    );
    this.screen.draw();
  }

  log(entry: LogEntry): void {
    if (entry.level === 'info' && ROUTINE_EVENTS.includes(entry.event)) return;
    const time = new Date();
    this.parting = [...this.parting, `${logLine(entry, time)}\n`].slice(-MOST_PARTING_LINES);
    // The status has the decisions.
    if (entry.event === 'decision') return;
    const others = this.notices.filter(({ message }) => message !== entry.message);
    this.notices = [{ ...entry, time: time.toISOString() }, ...others].slice(0, MOST_NOTICES);
    this.drawUnlessTired();
  }

  show(status: DaemonStatus): void {
    this.status = status;
    this.drawUnlessTired();
  }

  close(): Promise<void> {
    this.screen.close();
    return Promise.resolve();
  }

  /** A fault in a view must not end the daemon. */
  private lines(width: number, height: number): Line[] {
    try {
      return dashboardLines({ status: this.status, notices: this.notices, now: Date.now() }, width, height);
    } catch (thrown) {
      return [clipped(styled('harm', `The daemon runs, but cannot draw its dashboard: ${messageOf(thrown)}`), width)];
    }
  }

  /** At once, since the caller may be about to keep the thread busy. What is skipped appears at the next tick. */
  private drawUnlessTired(): void {
    const began = performance.now();
    if (this.restedAt - began > BURST_MS) return;
    this.screen.draw();
    this.restedAt = Math.max(this.restedAt, began) + (performance.now() - began) * REST_PER_WORK;
  }
}
