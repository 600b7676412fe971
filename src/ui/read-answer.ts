import { setImmediate, setTimeout } from 'node:timers/promises';

/** Long enough for the terminal to hand over what was typed while nobody was reading. */
const TYPE_AHEAD_MS = 50;
const LONGEST_ANSWER = 16;
const CTRL_C = '\u0003';
const CTRL_D = '\u0004';
const ESCAPE = '\u001B';
const ERASERS = ['\b', '\u007F'];
/** Arrow and function keys begin like Esc, but mean nothing here. */
const KEY_SEQUENCE = /^(?:\[[\d;]*|O)[A-Za-z~]/;

function keysOf(chunk: Buffer | string): string[] {
  const [first = '', ...escaped] = chunk.toString().split(ESCAPE);
  const rest = escaped.map((part) => (KEY_SEQUENCE.test(part) ? part.replace(KEY_SEQUENCE, '') : ESCAPE + part));
  return [first, ...rest].join('').split('');
}

/** Any key beyond ASCII makes the answer a no; showing it as one narrow character keeps erasing simple. */
function edited(typed: string, key: string): string {
  if (ERASERS.includes(key)) return typed.slice(0, -1);
  if (key < ' ' || typed.length >= LONGEST_ANSWER) return typed;
  return typed + (key <= '~' ? key : '?');
}

/**
 * Reads a yes or no from a terminal. `show` draws the question with what has been typed; until its first call, all
 * keys but Ctrl-C are thrown away, so that nobody approves a plan that they have not seen.
 */
export async function readAnswer(stdin: NodeJS.ReadStream, show: (typed: string) => void): Promise<boolean> {
  let typed: string | undefined;
  let settled = false;
  let settle: (yes: boolean) => void;
  const answer = new Promise<boolean>((resolve) => (settle = resolve));
  const finish = (yes: boolean): void => {
    settled = true;
    settle(yes);
  };
  const refuse = (): void => finish(false);
  const press = (key: string): void => {
    if (key === CTRL_C) refuse();
    else if (typed === undefined) return;
    else if (key === CTRL_D || key === ESCAPE) refuse();
    else if (key === '\r' || key === '\n') finish(/^y(es)?$/i.test(typed.trim()));
    else show((typed = edited(typed, key)));
  };
  const onData = (chunk: Buffer | string): void => {
    for (const key of keysOf(chunk)) if (!settled) press(key);
  };

  if (stdin.readableEnded || stdin.destroyed) refuse();
  else stdin.setRawMode(true);
  stdin.on('data', onData).on('end', refuse).on('error', refuse).resume();
  try {
    await setTimeout(TYPE_AHEAD_MS);
    // On a busy machine the timer can fire before input has been polled at all.
    await setImmediate();
    show((typed = ''));
    return await answer;
  } finally {
    if (!stdin.destroyed) stdin.setRawMode(false);
    stdin.off('data', onData).off('end', refuse).off('error', refuse).pause();
  }
}
