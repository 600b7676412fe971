import { Box, Static, Text } from 'ink';
import { useLayoutEffect, type ReactElement } from 'react';
import type { Line } from '../text/line.js';
import { paint } from '../text/paint.js';

interface LinesProps {
  readonly lines: readonly Line[];
  readonly colour: boolean;
}

export function Lines({ lines, colour }: LinesProps): ReactElement {
  // One text node, because Ink lays out each node again on every frame. It gives an empty text no height.
  return <Text>{lines.map((each) => paint(each, colour) || ' ').join('\n')}</Text>;
}

/** Ink unmounts on `process.exit` and on fatal signals too, so the cursor always comes back. */
function useHiddenCursor(stdout: NodeJS.WriteStream, hidden: boolean): void {
  useLayoutEffect(() => {
    if (!hidden) return undefined;
    stdout.write('\u001B[?25l');
    return () => void stdout.write('\u001B[?25h');
  }, [stdout, hidden]);
}

interface FrameProps {
  /** Blocks that are drawn once and scroll away. The list only grows. */
  readonly finished: (readonly Line[])[];
  /** Redrawn in place, below the rest. */
  readonly live: readonly Line[];
  readonly colour: boolean;
  readonly stdout: NodeJS.WriteStream;
}

export function Frame({ finished, live, colour, stdout }: FrameProps): ReactElement {
  useHiddenCursor(stdout, live.length > 0);
  return (
    <Box flexDirection="column">
      <Static items={finished}>{(lines, index) => <Lines key={index} lines={lines} colour={colour} />}</Static>
      {live.length > 0 && <Lines lines={live} colour={colour} />}
    </Box>
  );
}
