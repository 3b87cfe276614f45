import type { TypeRules } from './rules';

export const text: TypeRules = {
  noun: 'text',
  remedy: 'Write it in double quotes.',
  read: (cell) => ({ cell }),
};

/** A type that Tagwell does not know, such as `uuid`. Postgres reads its text. */
export const other: TypeRules = {
  ...text,
  noun: 'a value for this field',
  remedy: 'Write it as the other rows have it.',
};
