import { z } from 'zod';
import { cellSchema } from '../../../shared/tables';
import { checkFits } from '../../../shared/types';
import { listed } from '../../../shared/wording';
import { sql } from '../../postgres/sql';
import { lookUpField } from '../../tables/find';
import { defineOperation, editableField, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { holdsOneOfSql, parsedCell, valueWording } from '../planning/values';

/** Postgres can hold these, though no user can type them into a cell. */
const NOT_FINITE: Record<string, RegExp> = {
  numeric: /^(NaN|-?Infinity)$/,
  date: /^-?infinity$/,
  timestamp: /^-?infinity$/,
  timestamptz: /^-?infinity$/,
};

/** Turns values that only say "not known", such as -99 or N/A, into unknown. */
export const placeholders: OperationKind = defineOperation({
  kind: 'placeholders',
  settings: z.strictObject({ field: z.string(), values: z.array(cellSchema).min(1) }),
  reads: ['field'],
  writes: ['field'],
  describe({ field, values }, table) {
    const words = values.map((value) => valueWording(lookUpField(table, field), value));
    return { verb: 'Turn', past: 'Turned', object: `${listed(words, 3)} in ${field} into unknown` };
  },
  plan(settings, planning) {
    const field = editableField(planning.table, settings.field);
    checkFits(field, null);
    const values = settings.values.map((value) =>
      NOT_FINITE[field.type]?.test(String(value)) ? value : parsedCell(field, value),
    );
    return planRewrite(planning, { field, value: sql`null::text`, condition: holdsOneOfSql(field, values) });
  },
});
