import { z } from 'zod';
import { TagwellError } from '../../../shared/errors';
import { assertNoDependents, assertOwn } from '../../history/guards';
import { sql } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { aliasedSql, columnSql, rowKeySql } from '../../tables/fragments';
import { defineOperation, type OperationKind } from '../planning/definition';
import { sampleRows } from '../planning/new-fields';
import { summarizer } from '../planning/rewrite';

/** Deletes a field with its values, problems and corrections. Later files' values for it are left out. */
export const deleteField: OperationKind = defineOperation({
  kind: 'delete-field',
  settings: z.strictObject({ field: z.string() }),
  reads: ['field'],
  writes: ['field'],
  coversAllRows: true,
  describe: ({ field }) => ({ verb: 'Delete', past: 'Deleted', object: `the field ${field}` }),
  async plan(settings, planning) {
    const { tx, table } = planning;
    const field = findField(table, settings.field);
    assertOwn(table);
    if (table.fields.length === 1) {
      throw new TagwellError(
        'refused',
        `${field.name} is the only field of ${table.label}.`,
        'Delete the table instead.',
      );
    }
    await assertNoDependents(tx, table, field.name);
    const isKnown = sql`${columnSql(field)} is not null`;
    const summary = summarizer(
      planning,
      sql`select ${rowKeySql(table)}, ${columnSql(field)}::text from ${aliasedSql(table)} where ${isKnown}`,
    );
    return {
      preview: async () => ({
        count: (await summary()).count,
        misfits: 0,
        sample: [],
        sampleRows: await sampleRows(planning, isKnown, [field]),
      }),
      fingerprint: async () => (await summary()).fingerprint,
      removes: field.name,
      async apply(change) {
        const { count } = await summary();
        await change.deleteField(field.name);
        return { rowCount: count, misfits: 0 };
      },
    };
  },
});
