/** A record is held in memory whole, and Postgres takes at most 256 MiB in one `jsonb`. */
export const MAX_RECORD_BYTES: number = 64 * 1024 * 1024;

/** Levels of lists and objects within one another. */
export const MAX_NESTING = 500;
