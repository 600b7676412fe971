// Finds the series that a PromQL query reads. The server has accepted the query, so nothing is checked here.

export interface Selector {
  /** Such as `cpu{host="h1"}`. */
  readonly text: string;
  /** How far back its range and the subqueries around it reach; 0 if it has neither. */
  readonly rangeMs: number;
}

const TOKEN = /#.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`|\[[^\]]*\]|[\d.][\w.]*|[a-z_:][\w:]*|\S/gi;
const WORD = /^[a-z_:]/i;
const NO_NAMES = /^(?:and|or|unless|atan2|bool|inf|nan|group_left|group_right)$/i;
const BEFORE_LABELS = /^(?:by|without|on|ignoring|group_left|group_right)$/i;
const MILLISECONDS = new Map(
  Object.entries({ ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000, y: 31_536_000_000 }),
);

/** Of `[1h30m]`, `[1h:1m]` or `[90]`. NaN for any other form. */
function rangeOf(token: string): number {
  const [range = ''] = token.slice(1, -1).split(':');
  let total = 0;
  const rest = range.replace(/(\d+)(ms|[smhdwy])/g, (_, count: string, unit: string) => {
    total += Number(count) * (MILLISECONDS.get(unit) ?? NaN);
    return '';
  });
  return total + Math.round(Number(rest) * 1000);
}

/** The position of the first `closer` from `start` on. */
function endOf(tokens: readonly string[], start: number, closer: string): number {
  const end = tokens.indexOf(closer, start);
  return end < 0 ? tokens.length : end;
}

/** Leaves out those with `offset` or `@`, which are meant to read old samples. */
export function selectorsIn(query: string): Selector[] {
  const tokens = (query.match(TOKEN) ?? []).filter((token) => !token.startsWith('#'));
  const found: { text: string; rangeMs: number }[] = [];
  /** For each open parenthesis, how many had been found before it. */
  const open: number[] = [];
  /** Those from here on are in the operand that has just ended, which a range or an offset applies to. */
  let operand = 0;
  for (let at = 0; at < tokens.length; at++) {
    const [token = '', next = ''] = [tokens[at], tokens[at + 1]];
    if (token === '@' || token.toLowerCase() === 'offset') {
      for (const selector of found.slice(operand)) selector.rangeMs = NaN;
    } else if (token.startsWith('[')) {
      for (const selector of found.slice(operand)) selector.rangeMs += rangeOf(token);
    } else if (token === '(') open.push(found.length);
    else if (token === ')') operand = open.pop() ?? 0;
    else if (BEFORE_LABELS.test(token) && next === '(') at = endOf(tokens, at, ')');
    else if (token === '{' || (WORD.test(token) && !NO_NAMES.test(token) && !/^(?:\(|by|without)$/i.test(next))) {
      const end = token === '{' || next === '{' ? endOf(tokens, at, '}') : at;
      operand = found.length;
      found.push({ text: tokens.slice(at, end + 1).join(''), rangeMs: 0 });
      at = end;
    }
  }
  const known = found.filter(({ rangeMs }) => !Number.isNaN(rangeMs));
  return [...new Map(known.map((selector) => [`${selector.rangeMs} ${selector.text}`, selector])).values()];
}
