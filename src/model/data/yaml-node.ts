type YamlForm = 'plain' | 'quoted' | 'alias' | 'list' | 'mapping';

const NO_CHILDREN: YamlNode[] = [];

/** A YAML value as it is written. Both parsers give these, so its meaning is worked out in one place. */
export class YamlNode {
  anchor: string | undefined = undefined;
  /** Of a scalar. A tag may overrule what its text gives. */
  meaning: unknown;

  constructor(
    /** A block scalar counts as quoted. */
    readonly is: YamlForm,
    readonly start: number,
    /** Of a block collection, only the part on its first line is ever shown, so it may end there. */
    readonly end: number,
    /** Of a scalar, unfolded and without escapes. Of an alias, its name. */
    public text = '',
    /** In a mapping, keys and values take turns. */
    public children = NO_CHILDREN,
  ) {
    this.meaning = is === 'plain' ? meaningOf(text) : text;
  }

  get isScalar(): boolean {
    return this.is === 'plain' || this.is === 'quoted';
  }

  forEachPair(visit: (key: YamlNode, value: YamlNode) => void): void {
    const { children } = this;
    for (let at = 0; at < children.length; at += 2) {
      const key = children[at];
      const value = children[at + 1];
      if (key && value) visit(key, value);
    }
  }
}

const NUMBER = /^(?:[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+)$/;
const LONGEST_WORD = 5;
const WORDS = new Map<string, unknown>(
  (
    [
      [null, '', '~', 'null', 'Null', 'NULL'],
      [true, 'true', 'True', 'TRUE'],
      [false, 'false', 'False', 'FALSE'],
      [NaN, '.nan', '.NaN', '.NAN'],
      [Infinity, '.inf', '.Inf', '.INF', '+.inf', '+.Inf', '+.INF'],
      [-Infinity, '-.inf', '-.Inf', '-.INF'],
    ] as const
  ).flatMap(([meaning, ...spellings]) => spellings.map((spelling) => [spelling, meaning] as const)),
);
const NINE = 57;

/** By the core schema of YAML 1.2. */
function meaningOf(text: string): unknown {
  if (text.charCodeAt(0) <= NINE && NUMBER.test(text)) return Number(text);
  return text.length <= LONGEST_WORD && WORDS.has(text) ? WORDS.get(text) : text;
}
