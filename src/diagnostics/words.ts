/** "5,000". */
export function figure(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 host", "5,000 hosts". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${figure(count)} ${count === 1 ? singular : plural}`;
}

/** "a, b and c", or "a, b and 7 more". */
export function listed(items: readonly string[], { most = 6, joiner = 'and' } = {}): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${joiner} ${shown.at(-1) ?? ''}`;
}

export function quoted(name: string): string {
  return `\`${name}\``;
}

/** Text from a file or a host must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

export function shortened(text: string, longest: number): string {
  // Half of a surrogate pair is no character.
  return text.length > longest ? `${text.slice(0, longest - 1).replace(/[\uD800-\uDBFF]$/, '')}…` : text;
}

const LONGEST_CLAUSE = 500;

/** Another program's words, fit to stand in a line of ours. Undefined if there are none. Mask secrets first. */
export function asClause(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  return shortened(printable(text.trim().replace(/\s+/g, ' ')), LONGEST_CLAUSE) || undefined;
}
