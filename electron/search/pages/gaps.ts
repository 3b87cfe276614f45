import type { Sort } from '../../../shared/rows';
import type { Gap } from '../../../shared/search';
import type { Field } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { hasProblemSql } from '../../problems/cells';
import { findField } from '../../tables/find';
import { aliasedSql, columnSql, hasRowKeySql, rowKeySql } from '../../tables/fragments';
import type { Filter } from '../query/filter';
import { comesSql, orderBySql, orderingsOf } from './order';
import { readRows } from './page';

type Part = 'problems' | 'unknown';

export interface GapRequest {
  sort: Sort | null;
  /** Its row need not be among those of the search any more. */
  after?: { row: string; field: string } | null;
  part: Part;
  field?: string;
}

function hasGapSql({ tx, table }: Filter, part: Part, fields: readonly Field[]): Sql {
  if (part === 'problems') return hasProblemSql(tx, table, fields);
  const tests = fields.map((field) => sql`(${columnSql(field)} is null and not ${hasProblemSql(tx, table, [field])})`);
  return tests.length > 0 ? sql`(${join(tests, ' or ')})` : sql`false`;
}

async function firstGapIn(filter: Filter, key: string, part: Part, fields: readonly Field[]): Promise<string> {
  const [row] = await readRows(filter, [key]);
  const isGap = (field: Field): boolean =>
    row?.cells[filter.table.fields.indexOf(field)] === null &&
    Object.hasOwn(row.problems, field.name) === (part === 'problems');
  return fields.find(isGap)?.name ?? '';
}

/** Looks further along the same row, then in the rows that follow, then from the top. */
export async function nextGap(filter: Filter, { sort, after, part, field }: GapRequest): Promise<Gap | null> {
  const { tx, table, condition } = filter;
  if (table.key.length === 0) return null;
  const fields = field === undefined ? table.fields : [findField(table, field)];
  const orderings = await orderingsOf(filter, sort);
  const comes = (side: 'after' | 'before', key: string): Sql =>
    comesSql(
      side,
      orderings,
      (value) => sql`(select ${value} from ${aliasedSql(table)} where ${hasRowKeySql(table, sql`${key}`)})`,
    );
  const stretches = [{ rows: sql`true`, fields }];
  if (after) {
    const position = table.fields.findIndex(({ name }) => name === after.field);
    const later = fields.filter((each) => table.fields.indexOf(each) > position);
    stretches.unshift(
      { rows: hasRowKeySql(table, sql`${after.row}`), fields: later },
      { rows: comes('after', after.row), fields },
    );
  }
  for (const stretch of stretches) {
    const [found] = await tx.rows<{ key: string }>(sql`
      select ${rowKeySql(table)} as key from ${aliasedSql(table)}
      where (${condition.indexed}) and ${stretch.rows} and ${hasGapSql(filter, part, stretch.fields)}
      ${orderBySql(orderings)} limit 1`);
    if (!found) continue;
    const { index } = await tx.one<{ index: number }>(sql`
      select count(*) as index from ${aliasedSql(table)} where (${condition.indexed}) and ${comes('before', found.key)}`);
    return { index, key: found.key, field: await firstGapIn(filter, found.key, part, stretch.fields) };
  }
  return null;
}
