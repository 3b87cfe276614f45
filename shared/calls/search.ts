import { z } from 'zod';
import { type Completeness, type Row, searchSchema, sortSchema } from '../rows';
import { tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

const searchIn = z.object({ table: tableRefSchema, search: searchSchema });

export const searchCalls = {
  'search.page': takes(
    searchIn.extend({ sort: sortSchema.nullable(), offset: z.int().min(0), limit: z.int().min(1).max(10_000) }),
  ).returns<Row[]>(),
  'search.count': takes(searchIn).returns<number>(),
  /** By field name. */
  'search.completeness': takes(searchIn).returns<Record<string, Completeness>>(),
} satisfies CallList;
