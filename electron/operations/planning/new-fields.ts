import { TagwellError } from '../../../shared/errors';
import type { SampleRows } from '../../../shared/operations';
import type { Cell, ColumnType, Field, Table } from '../../../shared/tables';
import { quoted } from '../../../shared/wording';
import type { CellWriter } from '../../history/change';
import { assertOwn } from '../../history/guards';
import { asCellSql } from '../../history/steps';
import { join, type Sql, sql, trusted } from '../../postgres/sql';
import { aliasedSql, cellSql, columnSql, rowKeySql } from '../../tables/fragments';
import { SYSTEM_COLUMNS, whyIllegalName } from '../../tables/names';
import { convertValue, withConverted } from './converter';
import { editableField, type Plan, type Planning, type Written } from './definition';
import { convertingInto, type Rewrite, SAMPLE_SIZE, summarizer } from './rewrite';

/** Refuses a name that a new or a renamed field cannot have. */
export function assertFreeName(table: Table, name: string): void {
  if (name.trim() === '') throw new TagwellError('invalid-value', 'A field needs a name.', 'Type one.');
  const flaw = SYSTEM_COLUMNS.includes(name) ? 'is one that the database keeps for itself' : whyIllegalName(name);
  if (flaw) throw new TagwellError('invalid-value', `The name ${quoted(name)} ${flaw}.`, 'Choose another.');
  if (!table.fields.some((field) => field.name === name)) return;
  throw new TagwellError('exists', `${table.label} has a field ${quoted(name)} already.`, 'Choose another name.');
}

/** A field of one of Tagwell's own tables, as it will be once it is added or has its new type. */
export function plannedField(name: string, type: ColumnType): Field {
  return {
    ...{ id: null, name, type, sqlType: type, baseType: type, defaultSql: null, sources: [[name]] },
    ...{ nullable: true, generated: false, isKey: false, isTagField: type === 'text[]' },
  };
}

/** The field that a rule made when it first ran, if it is there. Otherwise the name must be free. */
export function fieldMadeBefore({ table, isRule }: Planning, name: string): Field | undefined {
  if (isRule && table.fields.some((field) => field.name === name)) return editableField(table, name);
  assertOwn(table);
  assertFreeName(table, name);
  return undefined;
}

/** A field whose value in the row `t` is worked out from other fields. */
export type MadeField = Pick<Rewrite, 'field' | 'value' | 'convert'>;

/** The first rows `t` that meet the condition, with the values of some fields and of those that would be made. */
export async function sampleRows(
  { tx, table }: Planning,
  condition: Sql,
  existing: readonly Field[],
  made: readonly MadeField[] = [],
): Promise<SampleRows> {
  const values = [
    ...existing.map(cellSql),
    ...made.map(({ field, value, convert }) => asCellSql(value, convert?.from ?? field.type)),
  ];
  const found = await tx.rows<{ row: string } & Record<string, Cell>>(sql`
    select ${rowKeySql(table)} as row, ${join(values.map((value, position) => sql`${value} as ${trusted(`c${position}`)}`))}
    from ${aliasedSql(table)} where ${condition} order by ${join(table.key.map(columnSql))} limit ${SAMPLE_SIZE}`);
  const finished = (cell: Cell, position: number): Cell => {
    const { field, convert } = made[position - existing.length] ?? {};
    return field && convert ? convertValue({ type: convert.from, cell }, field, convert.options).value : cell;
  };
  return {
    fields: [
      ...existing.map(({ name, type }) => ({ name, type, isNew: false })),
      ...made.map(({ field: { name, type } }) => ({ name, type, isNew: true })),
    ],
    rows: found.map(({ row, ...cells }) => ({ row, cells: Object.values(cells).map(finished) })),
  };
}

/** Writes every row, so that a value goes when the one that it was made from does. */
async function writeMadeFields(made: readonly MadeField[], writer: CellWriter): Promise<Written> {
  const { tx, table } = writer;
  const rowsSql = (value: Sql): Sql =>
    sql`select ${rowKeySql(table)} as row_key, ${value} as value from ${aliasedSql(table)}`;
  // Together, since Postgres copies the whole row and its index entries for each write.
  const direct = made
    .filter(({ convert }) => !convert)
    .map(({ field, value }) => ({ name: field.name, source: rowsSql(value) }));
  const written = { rowCount: direct.length > 0 ? await writer.setFields(direct) : 0, misfits: 0 };
  for (const { field, value, convert } of made) {
    if (!convert) continue;
    await withConverted(
      { tx, table, value, condition: sql`true`, target: field, ...convert },
      async ({ values, counts }) => {
        const source = sql`${values} union all ${rowsSql(sql`null`)} where (${value}) is null`;
        written.rowCount += await writer.setFields([{ name: field.name, source }]);
        written.misfits += counts.misfits;
      },
    );
  }
  return written;
}

/** The plan of an operation that makes fields from the fields `sources`. `isTelling` picks the rows for its sample. */
export function planMadeFields(
  planning: Planning,
  sources: readonly Field[],
  made: readonly MadeField[],
  isTelling?: Sql,
): Plan {
  const { table } = planning;
  const getsValue = sql`coalesce(${join(made.map(({ value }) => value))}) is not null`;
  const texts = join(sources.map((source) => sql`${columnSql(source)}::text`));
  const summary = summarizer(
    planning,
    sql`select ${rowKeySql(table)}, ${texts} from ${aliasedSql(table)} where ${getsValue}`,
  );
  const writeCells = (writer: CellWriter): Promise<Written> => writeMadeFields(made, writer);
  return {
    preview: async () => ({
      count: (await summary()).count,
      misfits: 0,
      sample: [],
      sampleRows: await sampleRows(planning, isTelling ?? getsValue, sources, made),
    }),
    fingerprint: async () => (await summary()).fingerprint,
    async apply(change) {
      const { count } = await summary();
      for (const { name, type, isTagField } of made.map(({ field }) => field)) {
        if (type === 'other' || table.fields.some((field) => field.name === name)) continue;
        await change.addField({ name, type, isTagField });
      }
      return { ...(await writeCells(change)), rowCount: count };
    },
    writeCells,
  };
}

/** A made field of text. If the user has given it another type since, its values are converted. */
export function madeText(planning: Planning, name: string, value: Sql): MadeField {
  const field = fieldMadeBefore(planning, name) ?? plannedField(name, 'text');
  return { field, value, convert: convertingInto(field, { type: 'text', sqlType: 'text' }, 'UTC') };
}
