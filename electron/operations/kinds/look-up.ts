import { z } from 'zod';
import type { OperationPreview } from '../../../shared/operations';
import { type Cell, type Field, isNumberType, type Table, tableRefSchema } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { asCellSql, storedTextSql } from '../../history/steps';
import { join, type Sql, sql } from '../../postgres/sql';
import { isPlainUnknownSql } from '../../problems/cells';
import { describeTable } from '../../tables/describe';
import { findField } from '../../tables/find';
import { aliasedSql, cellSql, columnSql, rowKeySql } from '../../tables/fragments';
import { defineOperation, editableField, type OperationKind, type Planning, zoneSchema } from '../planning/definition';
import { convertingInto, planRewrite } from '../planning/rewrite';
import { valueWording } from '../planning/values';

const DISAGREEMENTS_SHOWN = 4;

interface Matching {
  field: Field;
  key: Field;
  other: Table;
  otherField: Field;
  /** Joins each row `t` with `matches`: the `first` and `last` of the values under its key, and whether they `agree`. */
  matches: Sql;
  /** True for the rows `t` whose cell may be written. */
  isWanted: Sql;
}

/** A value of the row `t` in a form that compares with `peer`: numbers by their value, and all else by its text. */
function comparableSql(field: Field, peer: Field): Sql {
  const column = columnSql(field);
  return isNumberType(field.type) && isNumberType(peer.type) ? sql`${column}::text::numeric` : storedTextSql(column);
}

function matchesSql(key: Field, other: Table, otherKey: Field, otherField: Field): Sql {
  const text = storedTextSql(columnSql(otherField));
  const comparable = comparableSql(otherField, otherField);
  return sql`
    left join (
      select ${comparableSql(otherKey, key)} as key, min(${text}) as first, max(${text}) as last,
        min(${comparable}) = max(${comparable}) as agree
      from ${aliasedSql(other)} group by 1) matches on matches.key = ${comparableSql(key, otherKey)}`;
}

async function matchNotes({ tx, table, scope }: Planning, matching: Matching): Promise<string[]> {
  const { key, other, otherField, matches, isWanted } = matching;
  const counts = await tx.one<Record<'matched' | 'unmatched' | 'disagreeing' | 'blank', number>>(sql`
    select count(matches.key) as matched, count(*) - count(matches.key) as unmatched,
      count(*) filter (where not matches.agree) as disagreeing, count(matches.key) - count(matches.first) as blank
    from ${aliasedSql(table)} ${matches} where ${scope} and ${isWanted}`);
  const { matched, unmatched, disagreeing, blank } = counts;
  return [
    `A match by ${key.name} in ${other.label} was found for ${plural(matched, 'row')}, and none for ${plural(unmatched, 'row')}.`,
    ...(disagreeing > 0 ? [`The matches of ${plural(disagreeing, 'row')} disagree, so none is taken.`] : []),
    ...(blank > 0 ? [`In the matches of ${plural(blank, 'row')}, ${otherField.name} is unknown.`] : []),
  ];
}

async function disagreements({ tx, table, scope }: Planning, matching: Matching): Promise<OperationPreview['sample']> {
  const { field, key, otherField, matches, isWanted } = matching;
  const rows = await tx.rows<{ row: string } & Record<'cell' | 'key' | 'first' | 'last', Cell>>(sql`
    select distinct on (matches.key) ${rowKeySql(table)} as row, ${cellSql(field)} as cell, ${cellSql(key)} as key,
      ${asCellSql(sql`matches.first`, otherField.type)} as first, ${asCellSql(sql`matches.last`, otherField.type)} as last
    from ${aliasedSql(table)} ${matches} where ${scope} and ${isWanted} and not matches.agree
    order by matches.key, ${join(table.key.map(columnSql))} limit ${DISAGREEMENTS_SHOWN}`);
  return rows.map((found) => {
    const [first, last] = [found.first, found.last].map((value) => valueWording(otherField, value));
    const held = { type: field.type, cell: found.cell };
    const misfit = `${valueWording(key, found.key)} matches both ${first} and ${last}`;
    return { row: found.row, field: field.name, before: held, after: held, misfit };
  });
}

/** Fills cells from the rows of another table that have the same key. Where those rows disagree, the cell stays. */
export const lookUp: OperationKind = defineOperation({
  kind: 'look-up',
  settings: z.strictObject({
    field: z.string(),
    key: z.string(),
    otherTable: tableRefSchema,
    otherKey: z.string(),
    otherField: z.string(),
    /** Also write the cells that are known. */
    overwrite: z.boolean().default(false),
    zone: zoneSchema,
  }),
  reads: ['key', 'field'],
  writes: ['field'],
  describe: ({ field, key, otherTable, otherField, overwrite }) => ({
    verb: 'Look up',
    past: 'Looked up',
    object: `${overwrite ? '' : 'unknown '}${field} from ${otherField} of ${otherTable.name} by ${key}`,
  }),
  async plan(settings, planning) {
    const { tx, table } = planning;
    const field = editableField(table, settings.field);
    const key = findField(table, settings.key);
    const other = await describeTable(tx, settings.otherTable);
    const otherField = findField(other, settings.otherField);
    const matches = matchesSql(key, other, findField(other, settings.otherKey), otherField);
    const isWanted = settings.overwrite ? sql`true` : await isPlainUnknownSql(tx, table, field);
    const matching = { field, key, other, otherField, matches, isWanted };
    const plan = planRewrite(planning, {
      field,
      value: sql`matches.first`,
      join: matches,
      joined: other,
      condition: sql`matches.agree and ${isWanted}`,
      convert: convertingInto(field, otherField, settings.zone),
    });
    return {
      ...plan,
      notes: () => matchNotes(planning, matching),
      async preview() {
        const preview = await plan.preview();
        return { ...preview, sample: [...preview.sample, ...(await disagreements(planning, matching))] };
      },
    };
  },
});
