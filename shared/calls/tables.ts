import { z } from 'zod';
import { type Table, type TableSummary, tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

export const tableCalls = {
  'tables.list': takes(z.object({})).returns<TableSummary[]>(),
  'tables.describe': takes(z.object({ table: tableRefSchema })).returns<Table>(),
} satisfies CallList;
