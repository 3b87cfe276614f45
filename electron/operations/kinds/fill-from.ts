import { z } from 'zod';
import { sql } from '../../postgres/sql';
import { isPlainUnknownSql } from '../../problems/cells';
import { findField } from '../../tables/find';
import { columnSql } from '../../tables/fragments';
import { defineOperation, editableField, type OperationKind, zoneSchema } from '../planning/definition';
import { convertingInto, planRewrite } from '../planning/rewrite';

/** Gives each unknown cell the value that its row has in another field. */
export const fillFrom: OperationKind = defineOperation({
  kind: 'fill-from',
  settings: z.strictObject({ field: z.string(), source: z.string(), zone: zoneSchema }),
  reads: ['field', 'source'],
  writes: ['field'],
  describe: ({ field, source }) => ({ verb: 'Fill', past: 'Filled', object: `unknown ${field} from ${source}` }),
  async plan(settings, planning) {
    const { tx, table } = planning;
    const field = editableField(table, settings.field);
    const source = findField(table, settings.source);
    return planRewrite(planning, {
      field,
      value: sql`${columnSql(source)}::text`,
      condition: sql`${columnSql(source)} is not null and ${await isPlainUnknownSql(tx, table, field)}`,
      convert: convertingInto(field, source, settings.zone),
    });
  },
});
