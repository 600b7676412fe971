export interface Translation {
  readonly text: string;
  /** For each offset in `text`, the offset in the file. Undefined when they are the same. */
  readonly offsets: Uint32Array | undefined;
}

/** `\uXXXX` stands for its character anywhere in a file, as in Java. */
export function translateUnicodeEscapes(source: string): Translation {
  if (!source.includes('\\u')) return { text: source, offsets: undefined };
  const offsets = new Uint32Array(source.length + 1);
  let [read, written] = [0, 0];
  const mapUpTo = (end: number): void => {
    while (read <= end) offsets[written++] = read++;
  };
  const text = source.replace(/\\(?:\\|u([0-9a-fA-F]{4}))/g, (whole, hex: string | undefined, at: number) => {
    if (hex === undefined) return whole;
    mapUpTo(at);
    read = at + whole.length;
    return String.fromCharCode(parseInt(hex, 16));
  });
  mapUpTo(source.length);
  return { text, offsets };
}
