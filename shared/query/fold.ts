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
