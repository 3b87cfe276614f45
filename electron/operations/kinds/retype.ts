import { z } from 'zod';
import { TagwellError } from '../../../shared/errors';
import { columnTypeSchema, type Field, TYPE_LABELS } from '../../../shared/tables';
import { type Conversion, conversionSchema, withSharedUnit } from '../../../shared/types/conversions';
import { lockWholeTable } from '../../history/field-steps';
import { assertNoDependents, assertOwn } from '../../history/guards';
import { sql } from '../../postgres/sql';
import { problemsSql } from '../../problems/open';
import { aliasedSql, columnSql, rowKeySql } from '../../tables/fragments';
import { previewConverted, withConverted } from '../planning/converter';
import { defineOperation, editableField, type OperationKind, type Planning, zoneSchema } from '../planning/definition';
import { summarizer } from '../planning/rewrite';

/** Enough to find every unit that a field's numbers carry, since their digits are set aside first. */
const SPELLINGS_READ = 1000;

/** Completes a conversion to numbers with the unit or the currency sign that the field's values share. */
async function withUnitOfField({ tx, table }: Planning, field: Field, conversion: Conversion): Promise<Conversion> {
  if (conversion.kind !== 'number') return conversion;
  const text = sql`(to_jsonb(${columnSql(field)}) #>> '{}')`;
  const spellings = await tx.rows<{ text: string }>(sql`
    select min(${text}) as text from ${aliasedSql(table)} where ${text} ~ '[0-9]'
    group by regexp_replace(${text}, '[0-9]', '0', 'g') order by count(*) desc limit ${SPELLINGS_READ}`);
  return withSharedUnit(
    conversion,
    spellings.map(({ text }) => text),
  );
}

/** Gives a field another type. A value that does not fit becomes a problem, which keeps its place in its file. */
export const retype: OperationKind = defineOperation({
  kind: 'retype',
  settings: z.strictObject({
    field: z.string(),
    type: columnTypeSchema,
    zone: zoneSchema,
    delimiter: z.string().default(','),
    conversion: conversionSchema.optional(),
  }),
  reads: ['field'],
  writes: ['field'],
  coversAllRows: true,
  describe: ({ field, type }) => ({
    verb: 'Change',
    past: 'Changed',
    object: `the type of ${field} to ${TYPE_LABELS[type]}`,
  }),
  async plan({ field: name, type, zone, delimiter, conversion: chosen }, planning) {
    const { tx, table } = planning;
    const field = editableField(table, name);
    assertOwn(table);
    if (field.sqlType === type && !chosen) {
      throw new TagwellError('usage', `${name} has the type ${TYPE_LABELS[type]} already.`, 'Choose another type.');
    }
    await assertNoDependents(tx, table, name);
    const value = sql`${columnSql(field)}::text`;
    const target = { ...field, type, sqlType: type, baseType: type, nullable: true };
    const conversion = chosen && (await withUnitOfField(planning, field, chosen));
    const options = { zone, delimiter, conversion };
    const values = { tx, table, value, from: field.type, condition: sql`true`, target, options, isInPlace: true };
    const summary = summarizer(planning, sql`select ${rowKeySql(table)}, ${value} from ${aliasedSql(table)}`);
    return {
      preview: () => previewConverted(values),
      fingerprint: async () => (await summary()).fingerprint,
      async apply(change) {
        await lockWholeTable({ tx, table: change.table });
        return withConverted(values, async (converted) => {
          await change.retypeField(name, type, sql`${converted.values} where value is not null`, conversion);
          await change.closeProblems(sql`p.row_key is not null and p.field_id = ${field.id}`);
          await change.openProblems(sql`
            select c.row_key, ${name}::text as field, c.original, c.reason, earlier.file, earlier.line
            from (${converted.misfits}) c left join (${problemsSql(change.table)}) earlier on earlier.id = c.problem`);
          return { rowCount: converted.counts.all, misfits: converted.counts.misfits };
        });
      },
    };
  },
});
