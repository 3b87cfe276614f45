import type { Sort } from '../../../shared/rows';
import type { Field } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import { join, type Sql, sql, trusted } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { columnSql } from '../../tables/fragments';
import { readingOrderSql } from '../conditions/text-match';
import type { Filter } from '../query/filter';

/** One thing by which the rows `t` are ordered. Unknown goes last in either direction. */
export interface Ordering {
  value: Sql;
  descending: boolean;
  nullable: boolean;
}

async function sortValueSql(tx: Transaction, field: Field): Promise<Sql> {
  const column = columnSql(field);
  if (field.type === 'text') return (await readingOrderSql(tx))(sql`${column}::text`);
  if (field.type === 'text[]') return (await readingOrderSql(tx))(sql`array_to_string(${column}, ' ')`);
  if (field.type === 'jsonb') return sql`${column}::jsonb`;
  if (field.type !== 'other') return column;
  // Some types, such as point, have no order.
  const probe = sql`select null::${trusted(field.baseType)} order by 1`;
  return tx
    .attempt(() => tx.run(probe))
    .then(
      () => column,
      () => sql`${column}::text`,
    );
}

/** By the sort, then with duplicates together, then by rank and key. No two rows tie, so pages neither skip nor repeat a row. */
export async function orderingsOf({ tx, table, rank, condition }: Filter, sort: Sort | null): Promise<Ordering[]> {
  const orderings: Ordering[] = [];
  if (sort) {
    const value = await sortValueSql(tx, findField(table, sort.field));
    orderings.push({ value, descending: sort.descending, nullable: true });
  }
  for (const value of condition.together ?? []) orderings.push({ value, descending: false, nullable: true });
  if (rank) orderings.push({ value: rank, descending: true, nullable: false });
  const tieBreakers = table.key.map(columnSql);
  if (table.key.length === 0 && orderings.length > 0) {
    tieBreakers.push(sql`row(${join(table.fields.map(columnSql))})::text collate "C"`);
  }
  return [...orderings, ...tieBreakers.map((value) => ({ value, descending: false, nullable: false }))];
}

export function orderBySql(orderings: readonly Ordering[], backwards = false): Sql {
  const parts = orderings.map(({ value, descending, nullable }) => {
    const nulls = nullable ? ` nulls ${backwards ? 'first' : 'last'}` : '';
    return sql`${value} ${trusted((descending === backwards ? 'asc' : 'desc') + nulls)}`;
  });
  return parts.length > 0 ? sql`order by ${join(parts)}` : sql``;
}

/** Whether the row `t` comes after, or before, another row. `ofOther` gives one of that row's values. */
export function comesSql(side: 'after' | 'before', orderings: readonly Ordering[], ofOther: (value: Sql) => Sql): Sql {
  return orderings.reduceRight((onTie, { value, descending, nullable }, position) => {
    const [late, early] = side === 'after' ? [value, ofOther(value)] : [ofOther(value), value];
    const byValue = sql`${late} ${trusted(descending ? '<' : '>')} ${early}`;
    const decided = nullable ? sql`${byValue} or (${late} is null and ${early} is not null)` : byValue;
    if (position === orderings.length - 1) return sql`(${decided})`;
    return sql`(${decided} or (${late} is not distinct from ${early} and ${onTie}))`;
  }, sql`false`);
}
