import fc from 'fast-check';
import { stringify } from 'yaml';

const WORDS = [
  ...['a', 'b', 'vms', 'settings', 'env', 'web-1', 'two words', 'café', '__proto__', '<<', '-x', '::1', '?q', 'a:b'],
  ...['0', '12', '-3', '+4', '007', '1.10', '1e3', '.5', '0x1F', '0o17', '1_000', '.inf', '-.INF', '.NaN', '-0'],
  ...['true', 'False', 'no', 'null', '~', 'a#b', "it's", 'a"b', 'http://h/p?q=1', '---', '...', '“x”', '4GiB'],
];
const TEXTS = ['', ' lead', 'trail ', 'a: b', '# c', 'x\ny\n', 'x\n\n  y', 'x\n\n', '\tt', '\\', 'a b c d e f g h i j'];
const SLIPS = [
  ...[' ', '  ', '\n', '\n\n', '\n ', '\n  ', '\t', '\n\t', ':', ': ', '- ', '-', '? ', ',', '[', ']', '{', '}'],
  ...['#', ' # c', '\n# c\n', '\n   # c\n', '"', "'", '\\', '&p ', '*p', '|', '>', '+', '2', '!!str ', '!t ', '%', '@'],
  ...['\n---\n', '\n...\n', '\r', '\u00A0', '\u2028', '\u0085', '\0', 'x'],
];

const often = (common, rare) => fc.oneof({ weight: 5, arbitrary: common }, rare);
const word = often(fc.constantFrom(...WORDS), fc.stringMatching(/^[a-e]{2}$/));
const few = (item) => fc.array(item, { minLength: 1, maxLength: 4 });

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(few(tie('value')), few(fc.tuple(word, tie('value'))).map(Object.fromEntries)),
  value: fc.oneof({ maxDepth: 4 }, word, fc.constantFrom(...TEXTS, 1, 2.5, true, null, [], {}), tie('data')),
}));

const style = fc.record({
  indent: fc.constantFrom(2, 1, 4),
  indentSeq: fc.boolean(),
  lineWidth: fc.constantFrom(80, 12),
  minContentWidth: fc.constant(0),
  collectionStyle: fc.constantFrom('any', 'flow'),
  defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_DOUBLE', 'QUOTE_SINGLE', 'BLOCK_LITERAL', 'BLOCK_FOLDED'),
  defaultKeyType: fc.constantFrom('PLAIN', 'QUOTE_DOUBLE'),
  nullStr: fc.constantFrom('null', ''),
  directives: fc.boolean(),
});

/** As a program writes it. What it holds twice gets an anchor. */
const generated = fc.oneof(
  fc.tuple(data, data, style).map(([shared, other, options]) => stringify({ shared, vms: [other, shared] }, options)),
  fc.tuple(data, fc.constantFrom(0, 2, '\t')).map(([value, indent]) => JSON.stringify(value, null, indent)),
);

const indented = (text, by) => text.replaceAll('\n', `\n${' '.repeat(by)}`);
const anchor = often(fc.constant(''), fc.constantFrom('&p ', '&q '));
const lineEnd = often(
  fc.constant('\n'),
  fc.constantFrom(' # c\n', ' \n', '\n\n', '\n# c\n', '\n#c\n', '\n   # c\n', '\t\n'),
);
const gap = often(fc.constantFrom(' ', ''), fc.constantFrom('\n ', ' # c\n  ', '\t'));
const quoted = fc.constantFrom('"a"', "'a'", "'it''s'", '"\\u00e9\\n"', '""');
const key = often(word, fc.oneof(quoted, fc.constant('<<')));
const leaf = often(word, fc.oneof(quoted, fc.constantFrom('*p', '*q', '!!str 1', 'a\n b', '"a\n b"')));
const blockScalar = fc.constantFrom('|\n a\n  b', '>-\n a\n b\n\n c', '|+ # c\n a\n', '|1\n  a', '>\n\n a');
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const bracketed = (open, item, close) =>
  fc.tuple(few(joined(gap, item)), fc.constantFrom('', ',', '\n')).map(([all, end]) => open + all.join() + end + close);

const { block } = fc.letrec((tie) => {
  const inline = joined(anchor, tie('flow'));
  const below = fc.tuple(anchor, lineEnd, tie('block'), fc.constantFrom(2, 0, 1, 4));
  const value = fc.oneof(
    { maxDepth: 3 },
    inline,
    often(inline, fc.oneof(blockScalar, anchor)),
    below.map(([name, end, text, by]) => name + indented(end + text, by)),
  );
  const item = fc.oneof(
    { maxDepth: 3 },
    value,
    tie('block').map((text) => indented(text, 2)),
  );
  const lines = (line) => few(joined(line, lineEnd)).map((all) => all.join('').slice(0, -1));
  return {
    block: often(
      lines(joined(key, fc.constantFrom(': ', ' : ', ':\t'), value)),
      lines(joined(fc.constant('- '), item)),
    ),
    flow: fc.oneof(
      { maxDepth: 2 },
      leaf,
      bracketed('[', inline, ']'),
      bracketed('{', joined(key, fc.constant(': '), inline), '}'),
    ),
  };
});

/** As a person writes it. */
const typed = joined(
  fc.constantFrom('', '# c\n', '---\n', '%YAML 1.2\n---\n', '%YAML 1.1\n---\n'),
  often(fc.constant('p: &p { a: 1, b: 2 }\nq: &q\n  b: 3\n'), fc.constant('')),
  block,
  fc.constantFrom('\n', '', '\n...\n', '\n---\n'),
);

const slip = fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(2), fc.constantFrom('', ...SLIPS));

function withSlip(text, [place, removed, added]) {
  const at = place % (text.length + 1);
  return text.slice(0, at) + added + text.slice(at + removed);
}

export const yamlText = fc
  .tuple(fc.oneof(generated, typed), fc.array(slip, { maxLength: 2 }))
  .map(([text, slips]) => slips.reduce(withSlip, text));
