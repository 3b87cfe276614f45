import type { Cell } from '../tables';
import type { Fitted } from './misfit';

/**
 * How much a value may differ from a type's own spelling.
 *
 * - `inferred`: Tagwell chose the type, so a value must plainly be of it. `"004"` is no number, and `"yes"` no boolean.
 * - `chosen`: the user chose the type, so a value fits if it can have only one meaning in it.
 * - `typed`: as `chosen`, but the user wrote the value for this very field, so broken JSON is a slip and not text.
 */
export type Strictness = 'inferred' | 'chosen' | 'typed';

export interface ReadOptions {
  strictness: Strictness;
  /** Where a time gains or loses its zone, the clock that it is read on. Without one, it does neither. */
  zone?: string;
  /** What stands between tags in a text: a comma, unless this says otherwise. With `''`, the whole text is one tag. */
  delimiter?: string;
}

/** All that is particular to one field type. */
export interface TypeRules {
  /** The end of the sentence "“x” is not …". */
  noun: string;
  /** How to write one. */
  remedy: string;
  /** Reads a text that Postgres can store. */
  read(text: string, options: ReadOptions): Fitted<Cell>;
  /** A stored value as JSON text with every digit. By default it is a string. */
  toJson?(stored: string): string;
}
