import { z } from 'zod';
import { EXPORT_FORMATS } from '../export';
import { searchSchema, sortSchema } from '../rows';
import { tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

export const exportCalls = {
  /** Asks where to save, and answers with null if the user backs out. It reports the number of rows written so far. */
  'export.run': takes(
    z.object({
      table: tableRefSchema,
      search: searchSchema,
      sort: sortSchema.nullable(),
      format: z.enum(EXPORT_FORMATS),
    }),
  ).returns<{ path: string; rows: number } | null, number>(),
} satisfies CallList;
