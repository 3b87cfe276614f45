/** Postgres allows 1,600 columns. The rest are for `_row`, for staging, and for columns that were dropped. */
export const MAX_FIELDS = 1500;

/** A nested object with more distinct keys than this is a map, and stays JSON. */
export const MAX_FLATTENED_KEYS = 64;

/** `a.b.c` is the deepest key that gets a column of its own. */
export const MAX_FLATTENED_DEPTH = 3;
