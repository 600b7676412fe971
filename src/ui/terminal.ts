export interface Terminal {
  readonly stdin: NodeJS.ReadStream;
  readonly stdout: NodeJS.WriteStream;
  readonly stderr: NodeJS.WriteStream;
  readonly env: NodeJS.ProcessEnv;
}

/** Node's types promise a boolean, but a pipe has no such property. */
export function isTerminal(stream: { readonly isTTY?: boolean }): boolean {
  return stream.isTTY === true;
}

function takesEscapes(stream: NodeJS.WriteStream, env: NodeJS.ProcessEnv): boolean {
  return isTerminal(stream) && env.TERM !== 'dumb';
}

export function takesColour(stream: NodeJS.WriteStream, env: NodeJS.ProcessEnv): boolean {
  return takesEscapes(stream, env) && !env.NO_COLOR;
}

/** Under either of these variables Ink draws nothing live, not even a question. */
export function takesAnimation({ stdout, env }: Terminal): boolean {
  const inPipeline = [env.CI, env.CONTINUOUS_INTEGRATION].some(
    (value) => value !== undefined && value !== '0' && value !== 'false',
  );
  return takesEscapes(stdout, env) && !inPipeline;
}

/** A pipe has no edge. A terminal that nobody has sized, as in many containers, reports 0. */
export function columnsOf(stream: NodeJS.WriteStream): number {
  return isTerminal(stream) ? stream.columns || 80 : Infinity;
}

export function rowsOf(stream: NodeJS.WriteStream): number {
  return stream.rows || 24;
}

/** A terminal echoes Ctrl-C as `^C` and stays on that line. What is written next then covers it. */
export function returnToMargin(stream: NodeJS.WriteStream): void {
  if (isTerminal(stream)) stream.write('\r');
}
