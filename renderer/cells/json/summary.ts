import { parseJsonAsTexts } from '../../../shared/types/json-text';
import { plural, shorten } from '../../../shared/wording';

/** Numbers and booleans are their text here, so that no digit is lost. */
type Value = string | null | Value[] | { [key: string]: Value };

export interface Summary {
  /** The length of a list. An object has none. */
  count?: number;
  text: string;
}

/** Parsing more for each cell on screen would stall the scrolling. */
const LONGEST_SUMMARIZED = 200_000;
const MOST_PARTS = 20;
const LONGEST_PART = 60;
/** The keys that name an object, the likeliest first. */
const NAMING_KEYS = [/^(name|title|label)$/i, /(name|title|label)$/i, /^(category|type|kind|key|code|text|value)$/i];

/** A list or an object in a few words. Null for any other JSON, which is best shown as it is. */
export function summarize(json: string): Summary | null {
  const value = json.length > LONGEST_SUMMARIZED ? null : (parseJsonAsTexts(json) as Value | undefined);
  if (typeof value !== 'object' || value === null) return null;
  if (Array.isArray(value)) return { count: value.length, text: joined(value, nameOf) };
  return { text: joined(Object.entries(value), ([key, part]) => `${key}: ${briefly(part)}`) };
}

/** What to call an item of a list. */
export function nameOfItem(json: string): string {
  return nameOf((parseJsonAsTexts(json) as Value | undefined) ?? null);
}

function joined<Part>(parts: Part[], describe: (part: Part) => string): string {
  return [...parts.slice(0, MOST_PARTS).map(describe), ...(parts.length > MOST_PARTS ? ['…'] : [])].join(', ');
}

function briefly(value: Value): string {
  return Array.isArray(value) && value.some((item) => typeof item === 'object')
    ? plural(value.length, 'item')
    : nameOf(value);
}

function nameOf(value: Value): string {
  if (value === null) return 'unknown';
  if (typeof value === 'string') return value === '' ? '“”' : shorten(value, LONGEST_PART).replace(/\s+/g, ' ');
  if (Array.isArray(value)) return `(${joined(value, briefly)})`;
  const entries = Object.entries(value);
  const texts = entries.filter(([, part]) => typeof part === 'string' && part !== '');
  const named = NAMING_KEYS.map((pattern) => texts.find(([key]) => pattern.test(key))).find(Boolean);
  if (named) return nameOf(named[1]);
  const [first] = texts.length > 0 ? texts : entries;
  return first ? `${first[0]}: ${briefly(first[1])}` : 'empty';
}
