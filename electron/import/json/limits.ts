/** A record is held in memory whole, and Postgres takes at most 256 MiB in one `jsonb`. */
export const MAX_RECORD_BYTES: number = 64 * 1024 * 1024;

/** Levels of lists and objects within one another. */
export const MAX_NESTING = 500;

/** Postgres allows 1,600 columns. The rest are for `_row`, for staging, and for columns that were dropped. */
export const MAX_FIELDS = 1500;

/** A nested object with more distinct keys than this is a map, and stays JSON. */
export const MAX_FLATTENED_KEYS = 64;

/** `a.b.c` is the deepest key that gets a column of its own. */
export const MAX_FLATTENED_DEPTH = 3;
