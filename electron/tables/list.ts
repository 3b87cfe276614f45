import type { TableSummary } from '../../shared/tables';
import { StaleSnapshot, type Transaction } from '../postgres/database';
import { labelSql, userRelationsSql } from '../postgres/relations';
import { join, sql } from '../postgres/sql';
import { tableSql } from './fragments';
import { hasMovedOnSql, lockedRelationsSql } from './locks';
import { registrySql } from './registry';

/** Someone else's tables are counted exactly while they are small and few. Beyond that, Postgres's estimate serves. */
const SMALL_TABLE_PAGES = 1000;
const MOST_TABLES_COUNTED = 100;

export async function listTables(tx: Transaction): Promise<TableSummary[]> {
  // A table that is being altered is locked even against counting, and must not hold up the list.
  const found = await tx.rows<TableSummary & { countable: boolean }>(sql`
    select n.nspname as schema, c.relname as name, ${labelSql} as label, coalesce(r.own, false) as own,
      case when c.relkind in ('v', 'm') then 'view' else 'table' end as kind,
      case when c.reltuples >= 0 and c.relkind <> 'v' then c.reltuples::bigint end as "rowCount",
      true as "rowCountIsEstimate",
      c.relkind = 'r' and (r.own is true or c.relpages < ${SMALL_TABLE_PAGES})
        and c.oid not in (select relation from pg_locks where mode = 'AccessExclusiveLock' and relation is not null)
        as countable
    from ${userRelationsSql} left join ${registrySql(tx)} r on r.relation = c.oid
    order by n.nspname <> current_schema(), n.nspname, lower(c.relname), c.relname`);
  const counted = found
    .filter((table) => table.countable)
    .filter((table, index) => table.own || index < MOST_TABLES_COUNTED);
  const { counts } = await tx.one<{ counts: number[] }>(sql`
    select to_json(array[${join(counted.map((table) => sql`(select count(*) from ${tableSql(table)})`))}]::bigint[])
      as counts`);
  const { stale } = await tx.one<{ stale: boolean }>(sql`select ${hasMovedOnSql(lockedRelationsSql)} as stale`);
  if (stale && !tx.writes) throw new StaleSnapshot();
  for (const [index, table] of counted.entries()) {
    table.rowCount = counts[index] ?? null;
    table.rowCountIsEstimate = false;
  }
  return found.map(({ countable: _, ...summary }) => summary);
}
