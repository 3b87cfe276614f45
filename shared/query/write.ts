import type { FieldType } from '../tables';
import { KEYWORDS } from './tokens';

function inQuotes(text: string): string {
  // A line break would not survive the one-line query box.
  const escaped = text
    .replace(/["\\]/g, '\\$&')
    .replace(/[\p{Cc}\u2028\u2029]/gu, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`);
  return `"${escaped}"`;
}

/** A tag or a field's name, in quotes if the query language would take it for anything else. */
export function writeWord(text: string): string {
  return /^$|^-|^(AND|OR|NOT)$|[\s\p{Cc}"“():~<>=*]|!$/u.test(text) ? inQuotes(text) : text;
}

/** What follows an operator, in quotes if need be. */
export function writeValue(text: string): string {
  const isKeyword = [...KEYWORDS, 'unknown'].some((keyword) => keyword === text.toLowerCase());
  return isKeyword || /^$|^=|\.\.|[\s\p{Cc}"“()*]/u.test(text) ? inQuotes(text) : text;
}

/** The term that finds exactly this tag or value: in one field, or else in any tag field. */
export function writeTerm(value: string, field?: string): string {
  return field === undefined ? writeWord(value) : `${writeWord(field)}:${writeValue(value)}`;
}

/** In these, whatever follows a colon is a value, and so are `unknown` and `1..5`. */
export const COMPARED_AS_TEXT: readonly FieldType[] = ['text', 'text[]', 'jsonb', 'other'];

/** The term for the unknown cells of a field or a path: in the window's own word, where the type allows it. */
export function writeUnknown(name: string, type: FieldType): string {
  return `${writeWord(name)}:${COMPARED_AS_TEXT.includes(type) ? 'null' : 'unknown'}`;
}
