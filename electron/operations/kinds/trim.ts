import { z } from 'zod';
import { type Sql, sql } from '../../postgres/sql';
import { defineOperation, editableField, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { editText } from '../planning/text';

/** Spelled out, because what Postgres calls white space depends on the server's locale. */
const SPACE = String.raw`[\t-\r \u0085\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff]`;

/** Few texts have any to remove, and a look at their two ends takes half as long as the search. */
function trimmedSql(text: Sql): Sql {
  return sql`case when left(${text}, 1) || right(${text}, 1) ~ ${SPACE}
    then regexp_replace(${text}, ${`^${SPACE}+|${SPACE}+$`}, '', 'g') else ${text} end`;
}

function collapsedSql(text: Sql): Sql {
  return sql`regexp_replace(${trimmedSql(text)}, ${`${SPACE}+`}, ' ', 'g')`;
}

/** Removes white space at both ends, and with `collapse` turns each run of it inside into one space. */
export const trim: OperationKind = defineOperation({
  kind: 'trim',
  settings: z.strictObject({ field: z.string(), collapse: z.boolean().default(false) }),
  reads: ['field'],
  writes: ['field'],
  describe: ({ field, collapse }) => ({
    verb: 'Trim',
    past: 'Trimmed',
    object: collapse ? `${field} and the spaces inside it` : field,
  }),
  plan: ({ field, collapse }, planning) =>
    planRewrite(planning, editText(editableField(planning.table, field), collapse ? collapsedSql : trimmedSql)),
});
