import { z } from 'zod';
import { correctionsOfRows, isCorrectedSql } from '../../corrections/read';
import { sql } from '../../postgres/sql';
import { aliasedSql, columnSql, rowKeySql } from '../../tables/fragments';
import { revertCells } from '../originals/take-back';
import { defineOperation, editableField, type OperationKind } from '../planning/definition';
import { sampleRows } from '../planning/new-fields';
import { summarizer } from '../planning/rewrite';

/** Puts back into each corrected cell what the file said. An original that did not fit is a problem again. */
export const revert: OperationKind = defineOperation({
  kind: 'revert',
  settings: z.strictObject({ field: z.string() }),
  reads: ['field'],
  writes: ['field'],
  describe: ({ field }) => ({ verb: 'Revert', past: 'Reverted', object: `${field} to what the file said` }),
  plan(settings, planning) {
    const { tx, table, scope } = planning;
    const field = editableField(table, settings.field);
    const isChosen = sql`${scope} and ${isCorrectedSql(tx, table, [field])}`;
    const summary = summarizer(
      planning,
      sql`select ${rowKeySql(table)}, ${columnSql(field)}::text from ${aliasedSql(table)} where ${isChosen}`,
    );
    return {
      async preview() {
        const { rows } = await sampleRows(planning, isChosen, [field]);
        const corrections = await correctionsOfRows(
          tx,
          table,
          rows.map(({ row }) => row),
        );
        const sample = rows.flatMap(({ row, cells: [cell = null] }) => {
          const original = corrections.get(row)?.get(field.name)?.original;
          if (!original) return [];
          const misfit = original.misfit && `${original.misfit} is a problem again`;
          const after = { type: original.type, cell: original.cell };
          return [{ row, field: field.name, before: { type: field.type, cell }, after, misfit }];
        });
        return { count: (await summary()).count, misfits: 0, sample };
      },
      fingerprint: async () => (await summary()).fingerprint,
      apply: async (change) => ({ rowCount: await revertCells(change, [field], scope), misfits: 0 }),
    };
  },
});
