import type { Cell, Field, FieldType, Table } from '../../../shared/tables';
import type { ConvertOptions } from '../../../shared/types/convert';
import type { CellWriter } from '../../history/change';
import { asCellSql, storedTextSql } from '../../history/steps';
import { join, type Sql, sql } from '../../postgres/sql';
import { withGathered } from '../../tables/distributed';
import { aliasedSql, castSql, cellSql, columnSql, hasRowKeySql, rowKeySql } from '../../tables/fragments';
import { previewConverted, type ValuesToConvert, withConverted } from './converter';
import type { Plan, Planning, Written } from './definition';
import { assertNotCut } from './values';

export const SAMPLE_SIZE = 10;

/** A new value for one field, in the rows `t` that meet a condition. Most operations come down to one. */
export interface Rewrite {
  field: Field;
  /** The new value as text. */
  value: Sql;
  condition: Sql;
  /** Further tables that `value` and `condition` read, joined so that no row of `t` comes twice. */
  join?: Sql;
  /** The table that `join` reads, if it is one of the user's. */
  joined?: Table;
  /** The type that the value is in, if that is not the field's. A value that does not convert is left out. */
  convert?: { from: FieldType; options: ConvertOptions };
}

/** How values of the field `source` get into `target`: as they are, or converted. */
export function convertingInto(
  target: Field,
  source: Pick<Field, 'type' | 'sqlType'>,
  zone: string,
): Rewrite['convert'] {
  return source.sqlType === target.sqlType ? undefined : { from: source.type, options: { zone } };
}

/** The rows `t` of a rewrite, up to a `where` clause that can be continued. */
function rowsSql({ table, scope }: Planning, rewrite: Rewrite): Sql {
  return sql`${aliasedSql(table)} ${rewrite.join ?? sql``} where ${scope} and (${rewrite.condition})`;
}

function toConvert({ tx, table, scope }: Planning, rewrite: Rewrite): ValuesToConvert | undefined {
  const { field, value, condition, convert } = rewrite;
  const inScope = sql`${scope} and (${condition})`;
  return convert && { tx, table, value, join: rewrite.join, condition: inScope, target: field, ...convert };
}

/** Selects `row_key`, `before` and `after` for the cells that would change, or would be converted. */
function changesSql(planning: Planning, rewrite: Rewrite): Sql {
  const { field, value, convert } = rewrite;
  const before = storedTextSql(columnSql(field));
  const after = storedTextSql(convert ? sql`(${value})` : castSql(value, field));
  return sql`
    select ${rowKeySql(planning.table)} as row_key, ${before} as before, ${after} as after
    from ${rowsSql(planning, rewrite)} and ${convert ? sql`true` : sql`${before} is distinct from ${after}`}`;
}

interface Summary {
  count: number;
  /** Changes when any of the values does. */
  fingerprint: string;
}

/** Gives what sums up the rows of a query. It reads them once, when it is first asked. */
export function summarizer({ tx }: Planning, rows: Sql): () => Promise<Summary> {
  let summary: Promise<Summary> | undefined;
  return () => {
    summary ??= tx.one(sql`
      select count(*), coalesce(sum(hashtextextended(found::text, 0)), 0)::text as fingerprint from (${rows}) found`);
    return summary;
  };
}

async function assertAllFit(planning: Planning, rewrite: Rewrite): Promise<void> {
  if (rewrite.convert) return;
  await assertNotCut(
    planning.tx,
    rewrite.field,
    sql`select ${rewrite.value} as value from ${rowsSql(planning, rewrite)}`,
  );
}

async function previewConverting(values: ValuesToConvert): ReturnType<Plan['preview']> {
  const { tx, table, target } = values;
  const preview = await previewConverted(values);
  for (const change of preview.sample.filter(({ misfit }) => misfit === null)) {
    const { cell } = await tx.one<{ cell: Cell }>(sql`
      select ${cellSql(target)} as cell from ${aliasedSql(table)} where ${hasRowKeySql(table, sql`${change.row}`)}`);
    change.before = { type: target.type, cell };
  }
  return preview;
}

async function previewDirect(planning: Planning, rewrite: Rewrite, count: number): ReturnType<Plan['preview']> {
  const { name, type } = rewrite.field;
  const cells = await planning.tx.rows<{ row: string; before: Cell; after: Cell }>(sql`
    select row_key as row, ${asCellSql(sql`before`, type)} as before, ${asCellSql(sql`after`, type)} as after
    from (${changesSql(planning, rewrite)}
      order by ${join(planning.table.key.map(columnSql))} limit ${Math.min(count, SAMPLE_SIZE)}) changes`);
  const sample = cells.map(({ row, before, after }) => ({
    row,
    field: name,
    before: { type, cell: before },
    after: { type, cell: after },
    misfit: null,
  }));
  return { count, misfits: 0, sample };
}

async function writeRewrite(planning: Planning, rewrite: Rewrite, writer: CellWriter): Promise<Written> {
  const { tx, table, scope } = planning;
  const { field, value, condition } = rewrite;
  const setCells = (rows: Sql): Promise<number> =>
    withGathered({ tx, table: rewrite.joined ?? table }, 'rewritten', rows, (source) =>
      writer.setFields([{ name: field.name, source }]),
    );
  const values = toConvert(planning, rewrite);
  if (values) {
    return withConverted(values, async (converted) => {
      // The condition is tested again, since another program may have written while the values were converted.
      const rowCount = await setCells(sql`
        select c.row_key, c.value from (${converted.values}) c, ${rowsSql(planning, rewrite)}
          and ${hasRowKeySql(table, sql`c.row_key`)} and c.value is not null`);
      return { rowCount, misfits: converted.counts.misfits };
    });
  }
  await assertAllFit(planning, rewrite);
  const rowCount = await (rewrite.join
    ? setCells(sql`select ${rowKeySql(table)} as row_key, ${value} as value from ${rowsSql(planning, rewrite)}`)
    : writer.updateCells(field.name, value, sql`${scope} and (${condition})`));
  return { rowCount, misfits: 0 };
}

/** The plan of an operation that rewrites the cells of one field. */
export function planRewrite(planning: Planning, rewrite: Rewrite): Plan {
  const summary = summarizer(planning, changesSql(planning, rewrite));
  const writeCells = (writer: CellWriter): Promise<Written> => writeRewrite(planning, rewrite, writer);
  return {
    async preview() {
      const values = toConvert(planning, rewrite);
      if (values) return previewConverting(values);
      await assertAllFit(planning, rewrite);
      return previewDirect(planning, rewrite, (await summary()).count);
    },
    fingerprint: async () => (await summary()).fingerprint,
    apply: writeCells,
    writeCells,
  };
}
