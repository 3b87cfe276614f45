import { z } from 'zod';
import type { Field } from '../../../shared/tables';
import { listed } from '../../../shared/wording';
import { join, type Sql, sql } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { columnSql } from '../../tables/fragments';
import { defineOperation, type OperationKind } from '../planning/definition';
import { madeText, planMadeFields } from '../planning/new-fields';

/** A value as a reader would write it. Each tag of a list is a part of its own. */
function partSql(field: Field, separator: string): Sql {
  const column = columnSql(field);
  if (field.type === 'text[]') return sql`nullif(array_to_string(${column}, ${separator}), '')`;
  if (field.type === 'jsonb') return sql`(${column}::jsonb #>> '{}')`;
  return sql`${column}::text`;
}

/** Joins several fields into a new text. Unknown parts are left out, and if all are unknown, so is the text. */
export const combine: OperationKind = defineOperation({
  kind: 'combine',
  settings: z.strictObject({
    name: z.string().trim(),
    separator: z.string(),
    fields: z.array(z.string()).min(2, 'expected two fields or more'),
  }),
  reads: ['fields'],
  writes: [],
  creates: ['name'],
  coversAllRows: true,
  describe: ({ name, fields }) => ({ verb: 'Combine', past: 'Combined', object: `${listed(fields)} into ${name}` }),
  plan({ name, separator, fields }, planning) {
    const sources = fields.map((field) => findField(planning.table, field));
    const parts = join(sources.map((source) => partSql(source, separator)));
    const value = sql`case when coalesce(${parts}) is not null then array_to_string(array[${parts}], ${separator}) end`;
    return planMadeFields(planning, [...new Set(sources)], [madeText(planning, name, value)]);
  },
});
