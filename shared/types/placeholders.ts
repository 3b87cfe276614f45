/** What people write for "not known", in lower case. Such a value does not count when a field's type is decided. */
export const PLACEHOLDER_WORDS: readonly string[] = [
  ...['', '-', '--', '---', '–', '—', '.', '?', '??', '???'],
  ...['n/a', 'n.a.', 'na', '#n/a', 'nan', 'null', '(null)', '\\n', 'nil', 'none', 'undefined', 'infinity', '-infinity'],
  ...['inf', '-inf', '#div/0!', '#value!', '#ref!', '#name?', '#num!', '#null!'],
  ...['unknown', 'missing', 'not available', 'not applicable', 'no data', 'tbd', 'tba'],
  ...['0000-00-00', '0000-00-00 00:00:00', '0000-00-00t00:00:00', '0000-00-00t00:00:00z'],
];

const WORDS = new Set(PLACEHOLDER_WORDS);

/** The longest placeholder, in bytes and with any padding. */
export const LONGEST_PLACEHOLDER = 20;

export function withoutPadding(text: string): string {
  return text.replace(/^ +| +$/g, '');
}

export function isPlaceholder(text: string): boolean {
  return text.length <= LONGEST_PLACEHOLDER && WORDS.has(withoutPadding(text).toLowerCase());
}
