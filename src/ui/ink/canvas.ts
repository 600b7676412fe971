import { columnsOf, rowsOf } from '../terminal.js';

/**
 * The terminal as Ink sees it. It always has a size, since at 0 rows Ink wipes the screen and its history on every
 * frame. It does not say that it is a terminal, since Ink would then hook the process's signals for good and write
 * an escape code to stderr at exit, even into a file.
 */
export function canvasOn(stdout: NodeJS.WriteStream): NodeJS.WriteStream {
  return new Proxy(stdout, {
    get(_, key): unknown {
      if (key === 'isTTY') return false;
      if (key === 'columns') return columnsOf(stdout);
      if (key === 'rows') return rowsOf(stdout);
      const value: unknown = Reflect.get(stdout, key);
      return typeof value === 'function' ? value.bind(stdout) : value;
    },
  });
}
