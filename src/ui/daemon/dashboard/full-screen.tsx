import { render, Transform, type Instance } from 'ink';
import { useLayoutEffect, type ReactElement } from 'react';
import { canvasOn } from '../../ink/canvas.js';
import { columnsOf, rowsOf, takesColour, type Terminal } from '../../terminal.js';
import type { Line } from '../../text/line.js';
import { paint } from '../../text/paint.js';

const WIPE = '\u001B[2J\u001B[H';
/** The alternate screen, with the cursor hidden. */
const ENTER = `\u001B[?1049h\u001B[?25l${WIPE}`;
const LEAVE = '\u001B[?25h\u001B[?1049l';

interface RowsProps {
  readonly rows: readonly string[];
  readonly onUnmount: () => void;
}

/**
 * Ink keeps the measure of every text that it has laid out, for good. So it lays out a dot for each row, and gets the
 * rows only as it paints. It unmounts on `process.exit` and on fatal signals too.
 */
function Rows({ rows, onUnmount }: RowsProps): ReactElement {
  useLayoutEffect(() => onUnmount, [onUnmount]);
  return <Transform transform={(_, at) => rows[at] ?? ''}>{rows.map(() => '.').join('\n')}</Transform>;
}

/** Has no last row and no `resize` event: when a frame is too high for a terminal, Ink wipes its history. */
function endlessCanvas(stdout: NodeJS.WriteStream): NodeJS.WriteStream {
  return new Proxy(canvasOn(stdout), {
    get(canvas, key): unknown {
      if (key === 'rows') return Infinity;
      return key === 'on' ? () => undefined : Reflect.get(canvas, key);
    },
  });
}

/** An Ink app on the alternate screen. It reads no key, so Ctrl-C stays a signal. */
export class FullScreen {
  private app: Instance | undefined;
  private closed = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly view: (width: number, height: number) => readonly Line[],
    /** Called once the ordinary screen is back for good, however the process ends. */
    private readonly onClosed: () => void,
  ) {
    terminal.stdout.write(ENTER);
    terminal.stdout.on('resize', this.redraw);
    process.on('SIGTSTP', this.suspend);
  }

  draw(): void {
    const { stdout, env } = this.terminal;
    // The cursor needs a row. A frame has all the others, so it also covers what anyone else has written.
    const height = Math.max(1, rowsOf(stdout) - 1);
    const lines = this.view(columnsOf(stdout), height);
    this.render(Array.from({ length: height }, (_, at) => paint(lines[at] ?? [], takesColour(stdout, env))));
  }

  close(): void {
    this.app?.unmount();
    this.leave();
  }

  private render(rows: readonly string[]): void {
    if (this.closed) return;
    const { stdin, stdout, stderr } = this.terminal;
    const frame = <Rows rows={rows} onUnmount={this.leave} />;
    this.app?.rerender(frame);
    this.app ??= render(frame, {
      stdin,
      stdout: endlessCanvas(stdout),
      stderr,
      exitOnCtrlC: false,
      patchConsole: false,
      // A screen reader would be given the dots.
      isScreenReaderEnabled: false,
      // Ink's own pacing waits on timers, which stand still while a round is busy.
      maxFps: 0,
    });
  }

  private readonly redraw = (): void => {
    // Ink would not write a frame that is like the last.
    this.render(['…']);
    this.terminal.stdout.write(WIPE);
    this.draw();
  };

  /** Ctrl-Z. The call to `kill` returns when the process is continued. */
  private readonly suspend = (): void => {
    this.terminal.stdout.write(LEAVE);
    process.off('SIGTSTP', this.suspend).kill(process.pid, 'SIGTSTP');
    process.on('SIGTSTP', this.suspend);
    this.terminal.stdout.write(ENTER);
    this.redraw();
  };

  private readonly leave = (): void => {
    if (this.closed) return;
    this.closed = true;
    this.terminal.stdout.off('resize', this.redraw).write(LEAVE);
    process.off('SIGTSTP', this.suspend);
    this.onClosed();
  };
}
