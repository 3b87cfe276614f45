import type { FieldType } from '../tables';

/** Why a value does not fit a field. `describeMisfit` puts it into words. */
export type Misfit =
  | { kind: 'wrong-type' | 'placeholder'; type: FieldType }
  | { kind: 'not-whole' | 'too-many-digits' | 'finer-than-microsecond' | 'zero-character' | 'half-character' }
  | { kind: 'clock-change'; zone: string }
  /** A limit that someone else's column declares. `limit` ends a sentence that starts with the value. */
  | { kind: 'beyond-limit'; limit: string };

/** A cell, or why the value gives none. */
export type Fitted<Value> = { cell: Value; misfit?: undefined } | { misfit: Misfit };

export function wrongType(type: FieldType): { misfit: Misfit } {
  return { misfit: { kind: 'wrong-type', type } };
}

/** Postgres's text holds neither U+0000 nor half of a surrogate pair. */
export function unstorable(text: string): Misfit | undefined {
  if (text.includes('\0')) return { kind: 'zero-character' };
  return text.isWellFormed() ? undefined : { kind: 'half-character' };
}
