import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { snapshotKeeper } from '../postgres/kept';
import { type Sql, sql } from '../postgres/sql';
import { regclassSql } from '../tables/fragments';

/** What is in place to speed up the search of one table's tags. */
export interface TagState {
  /** The fields whose counts in the dictionary can be believed. */
  counted: string[];
  /** The tag indexes that Tagwell made. One on `tagwell.tag_keys` is outdated: it misses a tag with spaces around it. */
  indexes: { name: string; field: string; isOutdated: boolean }[];
  /** Changes whenever the dictionary does. */
  dictionaryVersion: string;
  /** Changes whenever any row may have. Null if that cannot be told. */
  rowsVersion: string | null;
  /** Postgres's estimate of the number of rows. */
  size: number;
}

/**
 * The catalogue's versions of the column `a` and of the triggers. They are stored as `seal` when the tags are counted,
 * and differ once another program has altered either.
 */
export const catalogueVersionsSql: Sql = sql`concat_ws(' ', a.attnum, a.xmin, (
  select string_agg(g.xmin::text, ' ' order by g.tgname) from pg_trigger g
  where g.tgrelid = a.attrelid and starts_with(g.tgname, 'tagwell_')))`;

export function tagIndexPrefix(table: Table): string {
  return `tagwell_${table.id}_tags_`;
}

const keptStates = snapshotKeeper<TagState>();

export function readTagState(tx: Transaction, table: Table): Promise<TagState> {
  return keptStates(tx, table, () => loadTagState(tx, table));
}

async function loadTagState(tx: Transaction, table: Table): Promise<TagState> {
  // With row security the dictionary would count rows that this role may not see.
  const dictionary =
    table.own && tx.hasBookkeeping
      ? sql`array(
          select f.field from tagwell.counted_fields f join pg_attribute a on a.attrelid = c.oid and a.attname = f.field
          where f.table_id = ${table.id} and f.seal = ${catalogueVersionsSql} and not c.relrowsecurity) as counted,
        (select concat(count(*), ' ', sum(hashtextextended(stamp::text, 0))) from tagwell.tag_stamps
          where table_id = ${table.id}) as "dictionaryVersion"`
      : sql`'{}'::text[] as counted, '' as "dictionaryVersion"`;
  const [state] = await tx.routine<TagState>(sql`
    select ${dictionary}, greatest(c.reltuples, 0)::bigint as size,
      case when c.relkind in ('r', 'm') and not c.relrowsecurity and pg_current_xact_id_if_assigned() is null
        and ${table.isDistributed ? sql`false` : sql`true`}
        then pg_current_snapshot()::text end as "rowsVersion",
      (select coalesce(json_agg(json_build_object('name', x.relname, 'field', (
          select (select attname from pg_attribute where attrelid = c.oid and attnum = d.refobjsubid) from pg_depend d
          where d.classid = 'pg_class'::regclass and d.objid = x.oid and d.refobjid = c.oid and d.refobjsubid > 0 limit 1),
          'isOutdated', coalesce(pg_get_expr(i.indexprs, c.oid) ~ '^(tagwell[.])?tag_keys[(]', false))), '[]')
        from pg_index i join pg_class x on x.oid = i.indexrelid
        where i.indrelid = c.oid and starts_with(x.relname, ${tagIndexPrefix(table)})) as indexes
    from pg_class c where c.oid = ${regclassSql(table)}`);
  return state as TagState;
}
