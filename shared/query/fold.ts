const ASCII = /^[\0-\x7f]*$/;

export function isAscii(text: string): boolean {
  return ASCII.test(text);
}

/**
 * The form in which two spellings are the same: without regard to case or Unicode composition, in any locale.
 * Going through upper case joins `ß` with `ss`, and the Turkish dotless i with `i`.
 */
export function fold(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  const lower = text.normalize('NFC').replaceAll('İ', 'i').toLowerCase().toUpperCase().toLowerCase();
  return lower.replaceAll('ς', 'σ').normalize('NFC');
}

/** Every kind of white space, as the inside of a character class that JavaScript and Postgres read alike. */
export const SPACES = '\\t-\\r \\u0085\\u00a0\\u1680\\u2000-\\u200b\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff';
/** The wide and the half-width forms of letters and signs, in the same notation. */
export const OTHER_WIDTHS = '\\uff01-\\uffe2\\uffe4-\\uffee';

const RUN_OF_SPACES = new RegExp(`[${SPACES}]+`, 'g');
const OTHER_WIDTH = new RegExp(`[${OTHER_WIDTHS}]`, 'g');
const PLAIN_WORDS = /^[!-~]+(?: [!-~]+)*$/;

/** `ｐｉｌｏｔ` becomes `pilot`. Unicode's NFKC alone would go further, and take `m²` for `m2`. */
export function inUsualWidth(text: string): string {
  return text.replace(OTHER_WIDTH, (character) => character.normalize('NFKC'));
}

/** Like `fold`, with letters of the usual width and one plain space for each run of white space. */
export function foldWords(text: string): string {
  return fold(inUsualWidth(text)).replace(RUN_OF_SPACES, ' ');
}

/** The form in which two tags are the same. The white space around a tag does not count. */
export function foldTag(tag: string): string {
  return PLAIN_WORDS.test(tag) ? tag.toLowerCase() : foldWords(tag).trim();
}
