import type { Scope } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { join, type Sql, sql, trusted } from '../postgres/sql';
import { filterSql } from '../search/query/filter';
import { castSql, columnSql } from '../tables/fragments';

/** True for the rows `t` with these keys. It can use the primary key's index. */
export function hasKeyAmongSql({ key }: Table, keys: readonly string[]): Sql {
  const parts = key.map((column, index) =>
    castSql(key.length > 1 ? trusted(`(row_key::text[])[${index + 1}]`) : sql`row_key`, column),
  );
  return sql`(${join(key.map(columnSql))}) in (select ${join(parts)} from unnest(${keys}::text[]) as row_key)`;
}

/** A condition on `t`. */
export async function scopeSql(tx: Transaction, table: Table, scope: Scope): Promise<Sql> {
  return 'keys' in scope ? hasKeyAmongSql(table, scope.keys) : sql`(${await filterSql(tx, table, scope.search)})`;
}
