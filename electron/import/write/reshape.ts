import type { Field } from '../../../shared/tables';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql, rowKeySql } from '../../tables/fragments';
import { noteFields } from '../../tables/register';
import { LONGEST_INDEXED_TAG, makeRoomForTags } from '../../tag-index/tag-index';
import { definitionOf, type PlannedField, storedType } from '../plan/field';
import { loadedFields, type Plan } from '../plan/plan';
import type { Loading } from './loading';

/** A stored value as the text of the wider type. */
function widenedSql(field: Field, { type }: PlannedField): Sql {
  const column = columnSql(field);
  if (type === 'text[]') return sql`array[${column}]::text`;
  if (type === 'jsonb') return sql`to_jsonb(${column})::text`;
  // JSON spells a time in ISO, as the file did.
  return type === 'text' ? sql`to_jsonb(${column}) #>> '{}'` : sql`${column}::text`;
}

function longestTagOf({ leaves }: PlannedField): number {
  return Math.max(...leaves.map(({ tags }) => tags.longest));
}

/** Whether `reshapeTable` may have anything to do for a plan. */
export function altersTable(plan: Plan): boolean {
  const outgrowsIndex = (field: PlannedField): boolean =>
    field.type === 'text[]' && longestTagOf(field) > LONGEST_INDEXED_TAG;
  return loadedFields(plan).some((field) => !field.existing || field.target === 'widened' || outgrowsIndex(field));
}

/** Adds a column to an own table for each new key, and widens those that must hold wider values. */
export async function reshapeTable({ tx, change, plan }: Loading): Promise<void> {
  const fields = loadedFields(plan);
  await change.addFields(fields.filter(({ existing }) => !existing).map(definitionOf));
  for (const field of fields) {
    const { existing, column } = field;
    if (existing && field.target === 'widened') {
      if (field.type === 'text[]')
        await noteFields(tx, change.table.id, [{ name: column, isTagField: field.isTagField }]);
      await change.retypeField(
        column,
        storedType(field),
        sql`select ${rowKeySql(change.table)} as row_key, ${widenedSql(existing, field)} as value
          from ${aliasedSql(change.table)} where ${columnSql(existing)} is not null`,
      );
    }
    await makeRoomForTags(tx, change.table, column, longestTagOf(field));
  }
}
