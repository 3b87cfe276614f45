export const TAB = 9;
export const LINE_FEED = 10;
export const RETURN = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const DOLLAR = 36;
export const STAR = 42;
export const PLUS = 43;
export const COMMA = 44;
export const MINUS = 45;
export const DOT = 46;
export const SLASH = 47;
export const ZERO = 48;
export const COLON = 58;
export const OPEN_LIST = 91;
export const BACKSLASH = 92;
export const CLOSE_LIST = 93;
export const BACKTICK = 96;
export const OPEN_OBJECT = 123;
export const CLOSE_OBJECT = 125;

export function isDigit(byte: number): boolean {
  return byte >= 48 && byte <= 57;
}

export function isLineEnd(byte: number): boolean {
  return byte === 10 || byte === 13;
}
