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

const FEW = 16;

/** Sorts in place and drops repeats. Setting up the engine's sort costs more than sorting a few names does. */
export function sortNames(names: string[]): string[] {
  if (names.length > FEW) names.sort(compareNames);
  let kept = 0;
  for (const name of names) {
    let at = kept;
    while (at > 0 && compareNames(names[at - 1] ?? '', name) > 0) at--;
    if (at > 0 && names[at - 1] === name) continue;
    for (let free = kept++; free > at; free--) names[free] = names[free - 1] ?? '';
    names[at] = name;
  }
  names.length = kept;
  return names;
}

export function sortedNames(names: Iterable<string>): string[] {
  return sortNames([...names]);
}
