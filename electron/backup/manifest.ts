import { z } from 'zod';
import { tableRefSchema } from '../../shared/tables';

/** Of the file's layout. The bookkeeping inside has a version of its own. */
export const BACKUP_FORMAT = 1;

const table = z.object({
  schema: z.string(),
  name: z.string(),
  /** Creates it bare: with its columns, and nothing that could refuse or slow the rows. */
  definition: z.string(),
  /** Those whose values the file holds, in its order. */
  columns: z.array(z.string()),
});

/** The first line of a backup. The rows of `tables` follow, and then those of `bookkeeping.tables`. */
export const manifestSchema = z.object({
  tagwellBackup: z.literal(BACKUP_FORMAT),
  madeAt: z.string(),
  madeBy: z.string(),
  tables: z.array(table),
  views: z.array(tableRefSchema),
  /** Keys, defaults, indexes and views, to be made after the rows are in. */
  finishing: z.array(z.object({ about: z.string(), statement: z.string() })),
  bookkeeping: z.object({
    version: z.int().min(0),
    tables: z.array(table.pick({ name: true, columns: true })),
    counters: z.array(z.object({ name: z.string(), last: z.string() })),
  }),
  /** What other programs made in the database that a backup does not hold. */
  leftOut: z.array(z.string()),
});

export type Manifest = z.infer<typeof manifestSchema>;
