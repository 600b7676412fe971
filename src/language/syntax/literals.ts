import type { Binary, Numeric } from '../tree/value.js';

/** Why some text is not the literal that it starts as. */
export class Malformed {
  constructor(
    readonly message: string,
    readonly hint: string,
  ) {}
}

const INTEGER = /^-?\d+$/;

export function readNumber(text: string): Numeric | Malformed {
  if (INTEGER.test(text)) {
    const value = Number(text);
    if (value === (value | 0)) return value | 0;
    return new Malformed('this number is too large for an Integer', 'add the suffix `L` to make it a Long');
  }
  if (/l$/i.test(text)) {
    const value = BigInt(text.slice(0, -1));
    if (value === BigInt.asIntN(64, value)) return value;
    return new Malformed('this number is too large for a Long', 'use the suffix `D` to make it a Double');
  }
  const kind = /d$/i.test(text) ? 'Double' : 'Float';
  const value = kind === 'Double' ? parseFloat(text) : Math.fround(parseFloat(text));
  if (Number.isFinite(value)) return { kind, value };
  return new Malformed(`this number is too large for a ${kind}`, 'a Float ends near 3.4e38, and a Double near 1.8e308');
}

const BINARY_FORMS = new Map([
  ['HEX', { radix: 16, width: 2, digits: /^[0-9a-f]*$/i }],
  ['DEC', { radix: 10, width: 3, digits: /^\d*$/ }],
  ['OCT', { radix: 8, width: 3, digits: /^[0-7]*$/ }],
  ['BIN', { radix: 2, width: 8, digits: /^[01]*$/ }],
]);

export function readBinary(formName: string, text: string): Binary | Malformed {
  const form = BINARY_FORMS.get(formName);
  if (!form) return new Malformed(`\`#${formName}#\` data is not supported`, 'write it as `#HEX#...#`');
  const digits = text.replace(/\s/g, '');
  const hint = `write each byte as ${form.width} digits in base ${form.radix}`;
  if (!form.digits.test(digits)) return new Malformed('this binary data has a character that is not a digit', hint);
  if (digits.length % form.width !== 0) return new Malformed('this binary data ends in the middle of a byte', hint);
  const bytes = Array.from({ length: digits.length / form.width }, (_, index) =>
    parseInt(digits.slice(index * form.width, (index + 1) * form.width), form.radix),
  );
  if (bytes.some((byte) => byte > 255)) return new Malformed('this binary data has a byte over 255', hint);
  return { kind: 'binary', hex: Buffer.from(bytes).toString('hex') };
}

const ESCAPES = new Map(Object.entries({ n: '\n', t: '\t', b: '\b', r: '\r', f: '\f', '\\': '\\', "'": "'" }));

/** `closer` is the character that ends this kind of string. */
export function readString(text: string, closer: string): string | Malformed {
  if (!text.includes('\\')) return text;
  let unknown: string | undefined;
  const value = text.replace(/\\([0-3][0-7]{2}|[^])/g, (whole, escape: string) => {
    if (escape.length === 3) return String.fromCharCode(parseInt(escape, 8));
    const meant = escape === closer ? closer : ESCAPES.get(escape);
    if (meant === undefined) unknown ??= whole.trim();
    return meant ?? '';
  });
  if (unknown === undefined) return value;
  return new Malformed(`this string has the unknown escape \`${unknown}\``, 'write a backslash as `\\\\`');
}
