import type { Scope } from '../../../shared/operations';
import type { Table } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import type { Sql } from '../../postgres/sql';
import { filterSql } from '../../search/query/filter';
import { hasKeyAmongSql } from '../../tables/fragments';

/** A condition on `t`. */
export async function scopeSql(tx: Transaction, table: Table, scope: Scope): Promise<Sql> {
  return 'keys' in scope ? hasKeyAmongSql(table, scope.keys) : filterSql(tx, table, scope.search);
}
