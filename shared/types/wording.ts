import type { FieldType } from '../tables';

/** For each type, the end of the sentence "“x” is not …", and how to write one. */
export const TYPE_WORDING: Record<FieldType, { noun: string; remedy: string }> = {
  text: { noun: 'text', remedy: 'Write it in double quotes.' },
  bigint: { noun: 'a whole number', remedy: 'Use digits only, such as 12 or -3.' },
  numeric: { noun: 'a number', remedy: 'Use digits and a point, such as 12.5, with no thousands separator.' },
  boolean: { noun: 'yes or no', remedy: 'Write yes, no, true or false.' },
  date: { noun: 'a date', remedy: 'Write a day that exists as year-month-day, such as 2024-03-26.' },
  timestamptz: { noun: 'a time with a zone', remedy: 'Write it like 2024-03-26 13:00-07:00, on a day that exists.' },
  timestamp: { noun: 'a time without a zone', remedy: 'Write it like 2024-03-26 13:00, on a day that exists.' },
  'text[]': { noun: 'a list of tags', remedy: 'Write it like ["one", "two"].' },
  jsonb: { noun: 'valid JSON', remedy: 'Check its brackets and commas, and put text in double quotes.' },
  other: { noun: 'a value for this field', remedy: 'Write it as the other rows have it.' },
};
