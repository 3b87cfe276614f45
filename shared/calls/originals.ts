import { z } from 'zod';
import type { HistoryEntry } from '../corrections';
import { CONFLICT_SIDES, type Conflict } from '../originals';
import { searchSchema } from '../rows';
import { tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

const inTable = z.object({ table: tableRefSchema });

export const originalCalls = {
  /** Puts the originals back, in these fields or else in all. Answers with null if none of the cells was corrected. */
  'corrections.revert': takes(
    inTable.extend({
      fields: z.array(z.string()).min(1).optional(),
      rows: z.union([z.object({ search: searchSchema }), z.object({ keys: z.array(z.string()) })]),
    }),
  ).returns<HistoryEntry | null>(),
  'conflicts.count': takes(inTable).returns<number>(),
  'conflicts.list': takes(inTable.extend({ limit: z.int().min(1).max(5000) })).returns<Conflict[]>(),
  /** Settles the conflicts of these cells, or else all. */
  'conflicts.settle': takes(
    inTable.extend({
      side: z.enum(CONFLICT_SIDES),
      cells: z.array(z.object({ row: z.string(), field: z.string() })).optional(),
    }),
  ).returns<HistoryEntry | null>(),
} satisfies CallList;
