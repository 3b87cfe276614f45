import { z } from 'zod';
import { cellSchema } from '../../../shared/tables';
import { isPlainUnknownSql } from '../../problems/cells';
import { lookUpField } from '../../tables/find';
import { cellTextSql } from '../../tables/fragments';
import { defineOperation, editableField, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { checkedCell, valueWording } from '../planning/values';

/** Gives the unknown cells one value. A cell with a problem is left alone. */
export const fill: OperationKind = defineOperation({
  kind: 'fill',
  settings: z.strictObject({ field: z.string(), value: cellSchema }),
  reads: ['field'],
  writes: ['field'],
  describe: ({ field, value }, table) => ({
    verb: 'Fill',
    past: 'Filled',
    object: `unknown ${field} with ${valueWording(lookUpField(table, field), value)}`,
  }),
  async plan(settings, planning) {
    const { tx, table } = planning;
    const field = editableField(table, settings.field);
    const value = cellTextSql(await checkedCell(tx, field, settings.value));
    return planRewrite(planning, { field, value, condition: await isPlainUnknownSql(tx, table, field) });
  },
});
