import type { Completeness, Search } from './rows';
import type { ColumnType, TableRef } from './tables';

/** A tag in its commonest spelling, with the number of rows that hold it in any spelling. */
export interface TagCount {
  tag: string;
  count: number;
}

/** The commonest tags of one field among the rows of a search. */
export interface Facet {
  field: string;
  tags: TagCount[];
  /** How many different tags there are, shown or not. */
  distinct: number;
}

export interface TagsInText {
  /** Those that appear most often come first. */
  tags: (TagCount & { occurrences: number })[];
  /** How many tags were found, listed or not. */
  distinct: number;
  /** Where they stand in the text's opening part, in order of their start. `tag` is a position in `tags`. */
  spans: { start: number; end: number; tag: number }[];
}

/** The length of a text's opening part, in which the places of tags are reported. */
export const HIGHLIGHTED_LENGTH = 30_000;

/** One bar of a field's profile. */
export interface Bar {
  label: string;
  count: number;
  /** The query that finds its rows. */
  query: string;
}

export type Distribution =
  | { kind: 'histogram'; bars: Bar[]; least: string; greatest: string }
  | { kind: 'values'; bars: Bar[]; distinct: number };

export type Profile = Distribution & { parts: Completeness };

/** Another query, for a search that found nothing. */
export interface Suggestion {
  query: string;
  reason: string;
  count: number;
}

/** A place inside a JSON field at which there are plain values. */
export interface JsonPath {
  /** With its field, as a query names it: `prizes.category`. */
  name: string;
  field: string;
  kind: 'number' | 'date' | 'text';
  /** How many of the first rows have a value there, and how many different values those are. */
  known: number;
  distinct: number;
}

/** A field, or a path inside it, in which a text was found. */
export type FoundIn = Pick<JsonPath, 'name' | 'field'>;

/** The fields and paths that tell the most about a table. */
export interface Outline {
  /** Those with a few values that many rows share. */
  categories: string[];
  /** Numbers and times, but no ids. */
  measures: string[];
  /** Text fields that hold hardly anything but numbers. */
  numbersAsText: string[];
}

/** A part of a query that is valid, but probably does not mean what it says. */
export interface QueryWarning {
  message: string;
  remedy: string;
  /** The whole query as it was probably meant. */
  query?: string;
  /** The change of type that would make it right. Unless the values `fit` as they are, they need a conversion. */
  retype?: { field: string; type: ColumnType; fit: boolean };
}

export interface TableMatches {
  table: TableRef;
  label: string;
  /** Null if the search does not apply to this table. */
  count: number | null;
  /** Why not. */
  obstacle: string | null;
}

export interface SavedSearch {
  name: string;
  search: Search;
}

/** An unknown cell or a problem, and the position of its row among the rows of the search. */
export interface Gap {
  index: number;
  key: string;
  field: string;
}
