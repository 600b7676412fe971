import { BARE_STEPS, NAMED_STEPS, type Expression, type Link, type Mode, type Step } from '../tree/expression.js';
import type { Cursor } from './cursor.js';
import type { Token } from './tokens.js';

const BARE: ReadonlySet<Token> = new Set(BARE_STEPS);
const NAMED: ReadonlySet<Token> = new Set(NAMED_STEPS);

export function startsPath(token: Token): token is Step['kind'] {
  return token === 'word' || BARE.has(token) || NAMED.has(token);
}

function parseStep(cursor: Cursor): Step {
  const { token: kind, file, start } = cursor;
  if (!startsPath(kind)) return cursor.fail('a name');
  if (kind !== 'word') cursor.advance();
  let name = '';
  if (kind === 'word' || NAMED.has(kind)) {
    cursor.markAsStep();
    name = cursor.name(kind === 'word' ? 'a name' : `a name after \`${kind}\``);
  }
  return { kind, name, file, start, end: cursor.previousEnd };
}

export function parsePath(cursor: Cursor, mode: Mode = 'eager', fallback?: Expression): Link {
  const steps = [parseStep(cursor)];
  while (cursor.accept(':')) steps.push(parseStep(cursor));
  // An array that has grown keeps room for many more, which adds up over a large model.
  return { kind: 'link', mode, steps: steps.length > 1 ? steps.slice() : steps, fallback };
}
