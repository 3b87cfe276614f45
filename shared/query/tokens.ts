export interface Span {
  start: number;
  end: number;
}

export interface Word extends Span {
  /** Without its quotes, escapes and star. */
  text: string;
  quoted: boolean;
  /** Its closing quote is missing. */
  unclosed: boolean;
  /** It ends in a star, and so stands for everything that starts with it. */
  isPrefix: boolean;
}

export type Operator = ':' | '~' | '<' | '<=' | '>' | '>=';

/** A test of one field. Without a field it is a tag, or with `~` a text that may be anywhere. */
export interface Term extends Span {
  kind: 'term';
  field: Word | null;
  operator: Operator;
  value: Word;
}

export type Token = Term | (Span & { kind: 'open' | 'close' | 'and' | 'or' | 'not' });

const SIGNS = new Map<string, Exclude<Token, Term>['kind']>([
  ['(', 'open'],
  [')', 'close'],
  ['-', 'not'],
  ['AND', 'and'],
  ['OR', 'or'],
  ['NOT', 'not'],
]);
const SIGN = /[()-]|(?:AND|OR|NOT)(?=[\s("“]|\)|$)/y;
const SPACE = /\s*/y;
const OPERATOR = /\s*(<=|>=|[:~<>=])\s*/y;
const LOOSE_TILDE = /\s+~\S/y;
const FIRST_WORD = /[^\s():~<>=]*/y;
/** After an operator, the signs of operators are plain characters: times and addresses are full of them. */
const VALUE_WORD = /[^\s()]*/y;
const ESCAPE = /\\(?:(["”\\])|u\{([\da-f]{1,4})\})/gi;

function matchAt(pattern: RegExp, query: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(query);
}

function readQuoted(query: string, start: number): Word {
  const closers = query[start] === '"' ? '"' : '"”';
  let close = start + 1;
  while (close < query.length && !closers.includes(query.charAt(close))) close += query[close] === '\\' ? 2 : 1;
  const text = query
    .slice(start + 1, close)
    .replace(ESCAPE, (_, sign: string | undefined, code: string) => sign ?? String.fromCharCode(parseInt(code, 16)));
  const isPrefix = query[close + 1] === '*';
  const end = Math.min(query.length, close + (isPrefix ? 2 : 1));
  return { text, quoted: true, unclosed: close >= query.length, isPrefix, start, end };
}

function readWord(query: string, start: number, bare: RegExp): Word {
  if (query[start] === '"' || query[start] === '“') return readQuoted(query, start);
  const written = matchAt(bare, query, start)?.[0] ?? '';
  const isPrefix = written.endsWith('*');
  const text = isPrefix ? written.slice(0, -1) : written;
  return { text, quoted: false, unclosed: false, isPrefix, start, end: start + written.length };
}

/** Tells whether a word names a field. `name ~bat` is then one term, where `pilot ~bat` is two. */
export type NamesField = (name: string) => boolean;

function readTerm(query: string, start: number, namesField?: NamesField): Term {
  if (query[start] === '~') {
    const value = readWord(query, start + 1, VALUE_WORD);
    return { kind: 'term', field: null, operator: '~', value, start, end: value.end };
  }
  const first = readWord(query, start, FIRST_WORD);
  const sign = matchAt(OPERATOR, query, first.end);
  const textFollows = matchAt(LOOSE_TILDE, query, first.end) && (first.isPrefix || !namesField?.(first.text));
  if (!sign || textFollows) return { kind: 'term', field: null, operator: ':', value: first, start, end: first.end };
  const operator = sign[1] === '=' ? ':' : (sign[1] as Operator);
  const value = readWord(query, first.end + sign[0].length, VALUE_WORD);
  return { kind: 'term', field: first, operator, value, start, end: value.end };
}

function readToken(query: string, start: number, namesField?: NamesField): Token {
  const sign = matchAt(SIGN, query, start)?.[0] ?? '';
  const kind = SIGNS.get(sign);
  return kind ? { kind, start, end: start + sign.length } : readTerm(query, start, namesField);
}

/** Takes any text, half-typed too, so the query box can colour and complete what the parser would refuse. */
export function tokenize(query: string, namesField?: NamesField): Token[] {
  const tokens: Token[] = [];
  const skipSpace = (at: number): number => at + (matchAt(SPACE, query, at)?.[0].length ?? 0);
  for (let at = skipSpace(0); at < query.length; ) {
    const token = readToken(query, at, namesField);
    tokens.push(token);
    at = skipSpace(token.end);
  }
  return tokens;
}

export const KEYWORDS = ['null', 'known', 'empty', 'problem'] as const;
export type Keyword = (typeof KEYWORDS)[number];

/** The special word in `awards:null`. In quotes, or without a field, it is a word like any other. */
export function keywordOf({ field, operator, value }: Term): Keyword | undefined {
  if (!field || operator !== ':' || value.quoted || value.isPrefix) return undefined;
  return KEYWORDS.find((keyword) => keyword === value.text.toLowerCase());
}

/** A tag by itself, such as `pilot` or `"martial a"*`. */
export function isBareTag({ field, operator }: Term): boolean {
  return field === null && operator === ':';
}

/** `awards:unknown`. In a field that could hold that word, it is a value like any other. */
export function saysUnknown({ field, operator, value }: Term): boolean {
  return field !== null && operator === ':' && !value.quoted && !value.isPrefix && /^unknown$/i.test(value.text);
}

/** The ends of `2020..2022`, of which one may be empty. Whether it is a range depends on the field. */
export function rangeEnds({ operator, value }: Term): [from: string, to: string] | undefined {
  const dots = value.text.indexOf('..');
  if (operator !== ':' || value.isPrefix || dots < 0 || value.text === '..') return undefined;
  return [value.text.slice(0, dots), value.text.slice(dots + 2)];
}
