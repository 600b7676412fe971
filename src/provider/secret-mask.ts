import { MASK } from '../fleet/index.js';

/** A shorter line of a secret, such as `}`, tells nothing, and masking it would garble every message. */
const SHORTEST_PART = 4;
const BASE64_LINES = [/.{1,64}/g, /.{1,76}/g];
/** As in a URL within JSON, or JSON within JSON. */
const MOST_LAYERS = 2;

type Range = readonly [start: number, end: number];

const LETTERS: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const character = (code: number): string => (code <= 0x10ffff ? String.fromCodePoint(code) : '');

/** Encoders differ in which characters they escape, so the text is decoded instead of the secret encoded. */
const ESCAPES: readonly (readonly [pattern: RegExp, decode: (escape: string) => string])[] = [
  [
    /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|.)/g,
    (escape) =>
      escape.length > 2 ? character(parseInt(escape.slice(2), 16)) : (LETTERS[escape.slice(1)] ?? escape.slice(1)),
  ],
  [
    /%[c-f][\da-f](?:%[89ab][\da-f]){1,3}|%[\da-f]{2}/gi,
    (escape) => Buffer.from(escape.replaceAll('%', ''), 'hex').toString(),
  ],
  [
    /&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});/g,
    (escape) => ENTITIES[escape.slice(1, -1)] ?? character(Number(`0${escape.slice(2, -1)}`)),
  ],
];

/** Alone, as `echo | base64` gives it, and at each offset within a longer text such as `user:password`. */
function base64Forms(secret: string): string[] {
  const whole = [secret, `${secret}\n`].map((text) => Buffer.from(text).toString('base64'));
  const bytes = Buffer.byteLength(secret);
  const within = [0, 1, 2].map((offset) =>
    Buffer.from(' '.repeat(offset) + secret)
      .toString('base64')
      .slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes) * 4) / 3)),
  );
  const lines = whole.flatMap((text) => BASE64_LINES.flatMap((line) => text.match(line) ?? []));
  const forms = [...whole, ...[...within, ...lines].filter((form) => form.length > SHORTEST_PART)];
  return [...forms, ...forms.map((form) => form.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', ''))];
}

function formsOf(secret: string): string[] {
  const lines = secret.split(/[\r\n]/).map((line) => line.trim());
  const plain = [secret, secret.trim(), ...lines.filter((line) => line.length >= SHORTEST_PART)];
  const inForms = plain.map((text) => text.replaceAll(' ', '+'));
  const inShell = plain.flatMap((text) => [`'\\''`, `'"'"'`].map((quote) => text.replaceAll("'", quote)));
  const encoded = [...new Set([secret, secret.trim()])].flatMap((text) => [
    ...base64Forms(text),
    Buffer.from(text).toString('hex'),
  ]);
  return [...plain, ...inForms, ...inShell, ...encoded.filter((form) => form.length >= SHORTEST_PART)];
}

/** The decoded text, and for each of its positions, the end included, the position in the original. */
function decoded(text: string, [pattern, decode]: (typeof ESCAPES)[number]): [string, number[]] | undefined {
  const origins: number[] = [];
  let copied = 0;
  const plain = text.replace(pattern, (escape: string, at: number) => {
    while (copied < at) origins.push(copied++);
    const meant = decode(escape);
    for (let unit = 0; unit < meant.length; unit++) origins.push(at);
    copied += escape.length;
    return meant;
  });
  if (copied === 0) return undefined;
  while (copied <= text.length) origins.push(copied++);
  return [plain, origins];
}

/** Takes secrets out of text, in a time that does not grow with their number. */
export class SecretMask {
  readonly #forms = new Set<string>();
  /** The lengths of the forms, by their first few characters. */
  readonly #lengths = new Map<string, Set<number>>();
  readonly #startLengths = new Set<number>();

  get isEmpty(): boolean {
    return this.#forms.size === 0;
  }

  add(secret: string): void {
    if (secret.trim() === '') return;
    for (const form of formsOf(secret)) {
      const start = form.slice(0, SHORTEST_PART);
      this.#forms.add(form);
      this.#startLengths.add(start.length);
      this.#lengths.set(start, (this.#lengths.get(start) ?? new Set<number>()).add(form.length));
    }
  }

  /** Secrets that overlap become one mask, so that no end of either is left. */
  apply(text: string): string {
    if (this.isEmpty) return text;
    let [masked, copied] = ['', 0];
    for (const [start, end] of this.#find(text, MOST_LAYERS).sort(([a], [b]) => a - b)) {
      if (start >= copied) masked += text.slice(copied, start) + MASK;
      copied = Math.max(copied, end);
    }
    return masked + text.slice(copied);
  }

  #find(text: string, layers: number): Range[] {
    const ranges: Range[] = [];
    for (let at = 0; at < text.length; at++)
      for (const startLength of this.#startLengths)
        for (const length of this.#lengths.get(text.slice(at, at + startLength)) ?? [])
          if (this.#forms.has(text.slice(at, at + length))) ranges.push([at, at + length]);
    for (const escapes of layers > 0 ? ESCAPES : []) {
      const [plain, origins] = decoded(text, escapes) ?? [];
      if (plain === undefined || !origins) continue;
      for (const [start, end] of this.#find(plain, layers - 1))
        ranges.push([origins[start] ?? 0, origins[end] ?? text.length]);
    }
    return ranges;
  }
}
