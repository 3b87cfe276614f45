import { type Sql, sql } from './sql';

/** Tables, partitioned tables, foreign tables, views and materialized views. */
export const USER_RELATION_KINDS: Sql = sql`('r', 'p', 'f', 'v', 'm')`;

/** The label of the relation `c` in the namespace `n`. */
export const labelSql: Sql = sql`case when n.nspname = current_schema() then c.relname::text
  else n.nspname || '.' || c.relname end`;

/** The relations that a user would call their tables, as `c` in the namespace `n`. */
export const userRelationsSql: Sql = sql`pg_class c join pg_namespace n on n.oid = c.relnamespace
  and c.relkind in ${USER_RELATION_KINDS} and not c.relispartition
  and n.nspname not in ('tagwell', 'information_schema') and n.nspname !~ '^pg_'
  and has_schema_privilege(n.oid, 'usage') and has_any_column_privilege(c.oid, 'select')`;
