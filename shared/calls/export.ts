import { z } from 'zod';
import { EXPORT_FORMATS, type ExportCounts } from '../export';
import { scopeSchema } from '../operations';
import { sortSchema } from '../rows';
import { tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

const chosenCells = z.object({
  table: tableRefSchema,
  scope: scopeSchema,
  /** In the order of the file. Without it, all fields. */
  fields: z.array(z.string()).min(1).optional(),
});

export const exportCalls = {
  'export.count': takes(chosenCells).returns<ExportCounts>(),
  /** Asks where to save, and answers with null if the user backs out. It reports the number of rows written so far. */
  'export.run': takes(
    chosenCells.extend({
      sort: sortSchema.nullable(),
      format: z.enum(EXPORT_FORMATS),
      joinTags: z.string().optional(),
    }),
  ).returns<(ExportCounts & { path: string }) | null, number>(),
} satisfies CallList;
