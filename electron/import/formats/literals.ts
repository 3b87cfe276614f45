import { MAX_RECORD_BYTES } from '../json/limits';
import type { Format, FormatInput } from './format';
import { asStrings, countSound, refuseOversized } from './lines';

const COMMENT = String.raw`//[^\n\r]*|/\*[^]*?\*/|#[^\n\r]*`;
const quotedBy = (quote: string, ends = ''): string =>
  String.raw`${quote}[^${quote}\\${ends}]*(?:\\[^][^${quote}\\${ends}]*)*${quote}`;
const STRING = `[ub]?(?:${quotedBy('"', '\\n')}|${quotedBy("'", '\\n')})|${quotedBy('`')}`;
const NAME = String.raw`[\p{L}_$][\p{L}\d_$.]*`;

/** What may stand before the value: an assignment, an export, a call, or a guard against being run as a script. */
const WRAPPER = new RegExp(
  String.raw`^(?:\s|${COMMENT}|["']use strict["'];?|typeof \w+ ===? ["']function["'] &&)*` +
    String.raw`(?:export\s+default|(?:export\s+)?(?:(?:var|let|const)\s+)?${NAME}(?:\[[^\]\n]*\])*\s*(?::[^=\n]{1,80})?=` +
    String.raw`|${NAME}\s*\(|\)\]\}',?|while\s*\(1\);|for\s*\(;;\);)\s*(?=[[{])`,
  'u',
);

/** A call that only names the type of its one argument, such as `Decimal('1.5')` or `ObjectId("5f")`. */
const TYPED = String.raw`(?:new\s+)?(Decimal|UUID|Timestamp|Date|ObjectId|ISODate|Number(?:Int|Long|Decimal)|np\.\w+)\((${STRING}|[\w.+-]+)\)`;
const PYTHON_TIME = String.raw`datetime\.date(?:time)?\(([\d, ]+)(, tzinfo=datetime\.timezone\.utc)?\)`;
const TOKEN = new RegExp(
  String.raw`(\s+|[,:])|(${COMMENT})|${TYPED}|${PYTHON_TIME}|(${STRING})(?=(\s*:)?)|([-+]?[\p{L}\d_$.]+(?:(?<=\d[eE])[+-]\d+)?)(?=(\s*:)?)|[^]`,
  'uy',
);

/** Most of a file is simple strings, numbers and punctuation, which differ from JSON in their quotes at most. */
const PLAIN_RUN = /(?:[\s,:]|'[^'"\\\p{Cc}]*'|"[^'"\\\p{Cc}]*"|-?\d+(?:\.\d+)?(?=[,\]})])){1,500}/uy;

const WORDS = new Map(
  Object.entries({
    True: 'true',
    False: 'false',
    None: 'null',
    undefined: 'null',
    nan: 'NaN',
    inf: 'Infinity',
    '-inf': '-Infinity',
  }),
);
const ESCAPES: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  b: '\b',
  f: '\f',
  v: '\v',
  0: '\0',
  '\n': '',
  '\r\n': '',
};
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|U(00[01][\da-fA-F]{5})|u\{([\da-fA-F]{1,6})\}|(\r\n|.))/gs;

function lineEndsOf(text: string): string {
  return text.replace(/[^\r\n]+/g, '');
}

function stringAsJson(literal: string): string {
  // A template with a part to be evaluated is code, which the parser then refuses with its line.
  if (literal.startsWith('`') && literal.includes('${')) return literal;
  const text = literal
    .slice(/^[ub]/.test(literal) ? 2 : 1, -1)
    .replace(ESCAPE, (whole, x, u, long, braced, other: string | undefined) => {
      if (other !== undefined) return ESCAPES[other] ?? (/[\\'"`/]/.test(other) ? other : whole);
      const code = Number.parseInt(x ?? u ?? long ?? braced, 16);
      return code > 0x10ffff ? whole : String.fromCodePoint(code);
    });
  return JSON.stringify(text) + lineEndsOf(literal);
}

function wordAsJson(word: string): string {
  return (
    WORDS.get(word) ??
    word
      .replace(/^\+(?=[\d.])/, '')
      .replace(/^(-?)\.(?=\d)/, '$10.')
      .replace(/^(-?\d+)[.Ln]$/, '$1')
  );
}

function typedAsJson(type: string, argument: string): string {
  if (!/['"]$/.test(argument)) return wordAsJson(argument);
  const json = stringAsJson(argument);
  return /^(Decimal|Number)/.test(type) && /^"-?(0|[1-9]\d*)(\.\d+)?(E[+-]?\d+)?"$/.test(json)
    ? json.slice(1, -1)
    : json;
}

function pythonTimeAsJson(numbers: string, isUtc: boolean): string {
  const parts = numbers.split(',').map((part, index) => part.trim().padStart([4, 2, 2, 2, 2, 2, 6][index] ?? 0, '0'));
  const clock = parts.length > 3 ? `T${parts.slice(3, 6).join(':')}${parts[6] ? `.${parts[6]}` : ''}` : '';
  return `"${parts.slice(0, 3).join('-')}${clock}${isUtc ? 'Z' : ''}"`;
}

/** A token that starts this close to the end of a chunk may go on in the next. */
const LOOKAHEAD = 200;

/**
 * Respells the literals of JavaScript and Python as JSON, token by token. Nothing is evaluated: whatever is no literal
 * stays as it is, and the parser refuses it with its line.
 */
class Respeller {
  private depth = 0;
  private hasClosed = false;
  /** The code after the value, as far as it was kept. */
  rest = '';

  /** With `isWrapped`, only the first value counts. */
  constructor(private readonly isWrapped: boolean) {}

  /** Gives the JSON, and the end of the text that has to wait for the next chunk. */
  respell(text: string, isLast: boolean): [json: string, held: string] {
    let json = '';
    let at = 0;
    while (at < text.length && !(this.isWrapped && this.hasClosed)) {
      PLAIN_RUN.lastIndex = at;
      if (PLAIN_RUN.test(text)) {
        json += text.slice(at, PLAIN_RUN.lastIndex).replaceAll("'", '"');
        at = PLAIN_RUN.lastIndex;
        continue;
      }
      TOKEN.lastIndex = at;
      const match = TOKEN.exec(text) as RegExpExecArray;
      const end = at + match[0].length;
      const isOpenString = /^["'`]$/.test(match[0]) || (match[0] === '/' && text[end] === '*');
      if (!isLast && (end + LOOKAHEAD > text.length || isOpenString)) return [json, text.slice(at)];
      json += this.asJson(match);
      at = end;
    }
    if (this.rest.length < 10_000) this.rest += text.slice(at);
    return [json, ''];
  }

  private asJson([token, blank, comment, type, argument, time, utc, string, , word, colon]: RegExpExecArray): string {
    if (blank) return token;
    if (comment) return ` ${lineEndsOf(comment)}`;
    if (type) return typedAsJson(type, argument as string);
    if (time) return pythonTimeAsJson(time, utc !== undefined);
    if (string) return stringAsJson(string);
    if (word) return colon ? JSON.stringify(word) : wordAsJson(word);
    if ('[{('.includes(token)) this.depth++;
    if (']})'.includes(token)) this.hasClosed = --this.depth === 0;
    return { '(': '[', ')': ']' }[token] ?? token;
  }
}

async function* respelled({ source, text, findings }: FormatInput, wrapperLength: number): AsyncGenerator<Uint8Array> {
  const respeller = new Respeller(wrapperLength > 0);
  let [held, toSkip] = ['', wrapperLength];
  for await (const chunk of asStrings(text)) {
    const skipped = chunk.slice(0, toSkip);
    toSkip -= skipped.length;
    const [json, rest] = respeller.respell(held + chunk.slice(skipped.length), false);
    held = rest;
    if (held.length > MAX_RECORD_BYTES) throw refuseOversized(source.name, 'a text');
    yield Buffer.from(lineEndsOf(skipped) + json);
  }
  yield Buffer.from(respeller.respell(held, true)[0]);
  if (/[[{]/.test(respeller.rest.replace(/^\s*(export|module\.exports =) \{[\w\s,]*\}/gm, ''))) {
    findings.notes.add('has more code or data after its first value. That is not imported.');
  }
}

/** `name = […]`, `module.exports = …`, `export default …` and JSONP. */
export const javaScript: Format<{ wrapperLength: number; isLines?: undefined }> = {
  name: 'JavaScript',
  endings: [],
  detect({ text, lines }) {
    const wrapper = WRAPPER.exec(text.slice(0, 20_000))?.[0];
    const start = wrapper?.split('\n').at(-1) ?? '';
    // Where every line starts alike, as with `payload={…}`, the file is a log.
    const isLog = start !== '' && lines.length > 1 && lines.slice(0, 3).every((line) => line.startsWith(start));
    return wrapper && !isLog ? { wrapperLength: wrapper.length } : undefined;
  },
  toJson: (input, { wrapperLength }) => respelled(input, wrapperLength),
};

const DOUBLE_QUOTED = new RegExp(`${quotedBy('"', '\\n')}|"[^\\n]*|//[^\\n]*|/\\*[^]*?\\*/`, 'g');
/** A single quote, a key with no quotes, a tuple, a word of Python's or a typed value, where JSON has a key or a value. */
const NO_JSON = /[[{(,:]\s*(u?'|\(|(True|False|None|ObjectId|ISODate)\b)|[{,]\s*[\w$]+\s*:/;

/** What Python's `print` and `repr` write, and the like from JavaScript's and MongoDB's consoles. */
export const literals: Format = {
  name: 'Python or JavaScript values',
  endings: [],
  detect({ text, lines }) {
    if (!/^\s*([[(]\s*)*(\{|[[(]\s*(u?'|[-\d"(]))/.test(text) || countSound(lines) * 2 > lines.length) return undefined;
    return NO_JSON.test(text.slice(0, 65_536).replace(DOUBLE_QUOTED, '""')) ? {} : undefined;
  },
  toJson: (input) => respelled(input, 0),
};
