const isDigit = (code: number): boolean => code >= 48 && code <= 57;

function digitsEnd(text: string, from: number): number {
  let end = from;
  while (end < text.length && isDigit(text.charCodeAt(end))) end++;
  return end;
}

/** A total order that puts `web2` before `web10`, and is the same in every locale. */
export function compareNames(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    const left = a.charCodeAt(at);
    const right = b.charCodeAt(at);
    if (left === right) continue;
    const isInNumbers = (isDigit(left) && isDigit(right)) || (at > 0 && isDigit(a.charCodeAt(at - 1)));
    return (isInNumbers && digitsEnd(a, at) - digitsEnd(b, at)) || left - right;
  }
  return a.length - b.length;
}

export function sortedNames(names: Iterable<string>): string[] {
  return [...new Set(names)].sort(compareNames);
}
