import { z } from 'zod';
import { cellSchema } from '../../../shared/tables';
import { sql } from '../../postgres/sql';
import { hasProblemSql } from '../../problems/cells';
import { lookUpField } from '../../tables/find';
import { aliasedSql, cellTextSql } from '../../tables/fragments';
import { defineOperation, editableField, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { checkedCell, valueWording } from '../planning/values';

/** Gives every cell one value, whatever it holds. */
export const set: OperationKind = defineOperation({
  kind: 'set',
  settings: z.strictObject({ field: z.string(), value: cellSchema }),
  reads: [],
  writes: ['field'],
  describe: ({ field, value }, table) => ({
    verb: 'Set',
    past: 'Set',
    object: `${field} to ${valueWording(lookUpField(table, field), value)}`,
  }),
  async plan(settings, planning) {
    const { tx, table, scope } = planning;
    const field = editableField(table, settings.field);
    const cell = await checkedCell(tx, field, settings.value);
    const plan = planRewrite(planning, { field, value: cellTextSql(cell), condition: sql`true` });
    if (cell !== null) return plan;
    // A cell that is unknown because of a problem is settled by this, and so it counts, though its value stays.
    const { settled } = await tx.one<{ settled: number }>(sql`
      select count(*) as settled from ${aliasedSql(table)} where ${scope} and ${hasProblemSql(tx, table, [field])}`);
    return {
      ...plan,
      preview: () => plan.preview().then((preview) => ({ ...preview, count: preview.count + settled })),
      apply: (change) => plan.apply(change).then((outcome) => ({ ...outcome, rowCount: outcome.rowCount + settled })),
    };
  },
});
