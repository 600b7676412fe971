export function shortened(text: string, longest: number): string {
  // Half of a surrogate pair is no character.
  return text.length > longest ? `${text.slice(0, longest - 1).replace(/[\uD800-\uDBFF]$/, '')}…` : text;
}
