import { BARE_STEPS, NAMED_STEPS } from '../tree/expression.js';

const KEYWORD_LIST = [
  ...(['extends', 'true', 'false', 'NULL', 'TBD', 'VAR', 'LAZY', 'DATA', 'OPTIONAL', 'APPLY', 'ASSERT'] as const),
  ...(['IF', 'THEN', 'ELSE', 'FI', 'SWITCH', 'ENDSWITCH'] as const),
  ...BARE_STEPS,
  ...NAMED_STEPS,
];

export const CHAIN_OPERATORS = ['+', '*', '++', '<>', '&&', '||', 'x|', '->'] as const;
const BINARY_OPERATORS = ['-', '/', '%', '==', '!=', '<', '<=', '>', '>='] as const;

const DIRECTIVE_LIST = ['#include', '#include?', '#codebase'] as const;

const SIGN_LIST = [
  ...(['{', '}', '[', ']', '[|', '|]', '(', ')', ',', ';', ':', '--', '!'] as const),
  ...DIRECTIVE_LIST,
  ...CHAIN_OPERATORS,
  ...BINARY_OPERATORS,
];

type Keyword = (typeof KEYWORD_LIST)[number];
type Sign = (typeof SIGN_LIST)[number];

/** An `invalid` token has been reported already. */
export type Token = Keyword | Sign | 'word' | 'string' | 'number' | 'binary' | 'invalid' | 'end';

export const OPERATORS: ReadonlySet<Token> = new Set([...CHAIN_OPERATORS, ...BINARY_OPERATORS]);

export const DIRECTIVES: ReadonlySet<Token> = new Set(DIRECTIVE_LIST);

export const KEYWORDS: ReadonlyMap<string, Keyword> = new Map(KEYWORD_LIST.map((keyword) => [keyword, keyword]));

/** By the code of their first character, the longest first. */
export const SIGNS: readonly (readonly Sign[])[] = Array.from({ length: 128 }, (_, code) =>
  SIGN_LIST.filter((sign) => sign.charCodeAt(0) === code).sort((a, b) => b.length - a.length),
);

const LETTERS = 'A-Za-z_$¢-¥ªµºÀ-ÖØ-öø-ÿ';
const WORD = new RegExp(`^[${LETTERS}][${LETTERS}0-9.+@#~%^&-]*$`);

function characterTable(before: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, code) => Number(WORD.test(before + String.fromCharCode(code))));
}

export const STARTS_WORD = characterTable('');
export const CONTINUES_WORD = characterTable('a');

export function isPlainWord(name: string): boolean {
  return WORD.test(name) && !KEYWORDS.has(name);
}

/** For `cpu: 4;`, written as in YAML. */
export const NO_COLON = 'an attribute is written `name value;`, with no `:`';
