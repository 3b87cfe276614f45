/** The characters that Windows-1252 has for the bytes 0x80 to 0x9F. Latin-1 has control characters there. */
const WINDOWS_SIGNS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SIGN_OF_IT = new RegExp(`[Â-ô][\\x80-\\xbf${WINDOWS_SIGNS}]`);

function asEscapedByte(character: string): string {
  const sign = WINDOWS_SIGNS.indexOf(character);
  const code = sign < 0 ? character.charCodeAt(0) : 0x80 + sign;
  return code > 0xff ? '%' : `%${code.toString(16)}`;
}

/**
 * Mends UTF-8 that was read as Latin-1 or Windows-1252 and saved again: `cafÃ©` becomes `café`. A text stays as it is
 * unless all of it reads as such, which sound text all but never does.
 */
export function mendMojibake(text: string): string {
  if (!SIGN_OF_IT.test(text)) return text;
  try {
    return decodeURIComponent(text.replace(/[%\x80-\uffff]/g, asEscapedByte));
  } catch {
    return text;
  }
}
