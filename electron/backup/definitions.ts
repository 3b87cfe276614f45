import type { TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import type { Manifest } from './manifest';

/** Objects that come with Postgres have lower numbers, and are there in any database that is restored into. */
const FIRST_USER_OID = sql`16384`;

const USER_SCHEMAS = sql`(select oid from pg_namespace where nspname !~ '^pg_' and nspname <> 'information_schema')`;
const BOOKKEEPING_SCHEMA = sql`coalesce(to_regnamespace('tagwell'), 0)`;

/** A generated column is worked out again on restore, unless that needs a user's function or type. */
const IS_RECOMPUTED = sql`(a.attgenerated <> '' and a.atttypid < ${FIRST_USER_OID} and not exists (
  select from pg_depend where refclassid <> 'pg_class'::regclass and refobjid >= ${FIRST_USER_OID}
    and (objid = d.oid or objid = a.attrelid and objsubid = a.attnum)))`;

const COLUMNS = sql`pg_attribute a left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum`;
const IS_COLUMN = sql`a.attnum > 0 and not a.attisdropped`;

export interface FoundTable extends TableRef {
  oid: number;
  partitioned: boolean;
  definition: string;
  columns: string[];
}

/** Every table that the role may read, those set aside included. `registered` selects the oids in the bookkeeping. */
export function findTables(tx: Transaction, registered: Sql): Promise<FoundTable[]> {
  const type = sql`case when a.atttypid < ${FIRST_USER_OID} then format_type(a.atttypid, a.atttypmod)
    when (select typcategory from pg_type where oid = a.atttypid) = 'A' then 'text[]' else 'text' end`;
  const column = sql`concat_ws(' ', quote_ident(a.attname), ${type},
    (select 'collate ' || quote_ident(collname) from pg_collation where oid = a.attcollation and collname = 'C'),
    case when a.attnotnull then 'not null' end,
    case when ${IS_RECOMPUTED} then format('generated always as (%s) stored', pg_get_expr(d.adbin, d.adrelid)) end)`;
  const ofTable = sql`from ${COLUMNS} where a.attrelid = c.oid and ${IS_COLUMN}`;
  return tx.rows(sql`
    select c.oid::bigint, n.nspname as schema, c.relname as name, c.relkind = 'p' as partitioned,
      format('create table %s (%s)', c.oid::regclass, (select string_agg(${column}, ', ' order by a.attnum) ${ofTable}))
        as definition,
      array(select a.attname::text ${ofTable} and not ${IS_RECOMPUTED} order by a.attnum) as columns
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'p') and not c.relispartition and n.oid in ${USER_SCHEMAS}
      and (n.nspname <> 'tagwell' or c.oid in (${registered}))
      and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select')
    order by c.oid`);
}

/** An extension's views, such as Citus's, come and go with it, so a restore could neither make nor replace them. */
export function findViews(tx: Transaction): Promise<(TableRef & { oid: number })[]> {
  return tx.rows(sql`
    select c.oid::bigint, n.nspname as schema, c.relname as name
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind = 'v' and n.oid in ${USER_SCHEMAS} and n.nspname <> 'tagwell'
      and not exists (select from pg_depend where classid = c.tableoid and objid = c.oid and deptype = 'e')
    order by c.oid`);
}

/** The statements that give bare tables their sequences, defaults, constraints and indexes, and then make the views. */
export function findFinishing(tx: Transaction, oids: number[]): Promise<Manifest['finishing']> {
  const kept = sql`any(${oids}::oid[])`;
  const sequenceOptions = sql`format('increment %s minvalue %s maxvalue %s start %s %s',
    seqincrement, seqmin, seqmax, seqstart, case when seqcycle then 'cycle' end)`;
  return tx.rows(sql`
    with sequences as (
      select s.*, s.seqrelid::regclass as name, o.deptype, a.attrelid::regclass as owner, a.attname, a.attidentity
      from pg_sequence s join pg_class c on c.oid = s.seqrelid
        left join pg_depend o on o.classid = 'pg_class'::regclass and o.objid = c.oid and o.deptype in ('a', 'i')
        left join pg_attribute a on a.attrelid = o.refobjid and a.attnum = o.refobjsubid
      where c.relnamespace in ${USER_SCHEMAS} and (o.refobjid is null or o.refobjid = ${kept}))
    select about, statement from (
      select 1 as step, seqrelid as oid, 'the sequence ' || name as about, case deptype
        when 'i' then format('alter table %s alter %I add generated %s as identity (sequence name %s %s)', owner, attname,
          case attidentity when 'a' then 'always' else 'by default' end, name, ${sequenceOptions})
        else format('create sequence if not exists %s as %s %s owned by %s', name, seqtypid::regtype,
          ${sequenceOptions}, coalesce(owner || '.' || quote_ident(attname), 'none')) end as statement
      from sequences
      union all
      select 2, seqrelid, 'the position of ' || name, format('select setval(%L, %s)', name, last)
      from sequences, lateral (
        select case when has_sequence_privilege(seqrelid, 'select, usage') then pg_sequence_last_value(seqrelid) end
      ) as position (last) where last is not null
      union all
      select 3, d.oid, format('the default of %s.%I', a.attrelid::regclass, a.attname),
        format('alter table %s alter %I set default %s', a.attrelid::regclass, a.attname, pg_get_expr(adbin, adrelid))
      from ${COLUMNS} where a.attrelid = ${kept} and d.oid is not null and a.attgenerated = ''
      union all
      select case contype when 'f' then 6 else 4 end, oid, format('the rule %I of %s', conname, conrelid::regclass),
        format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
      from pg_constraint where conrelid = ${kept} and contype in ('p', 'u', 'c', 'x', 'f') and conparentid = 0
      union all
      select 5, indexrelid, 'the index ' || indexrelid::regclass, pg_get_indexdef(indexrelid)
      from pg_index where indrelid = ${kept} and indisvalid
        and not exists (select from pg_constraint where conindid = indexrelid and contype <> 'f')
      union all
      select 7, oid, 'the view ' || oid::regclass, format('create view %s as %s', oid::regclass, pg_get_viewdef(oid))
      from pg_class where oid = ${kept} and relkind = 'v'
    ) as statements order by step, oid`);
}

/** Names what a backup of these relations does not hold, so that nothing is missing in silence. */
export async function findLeftOut(tx: Transaction, oids: number[]): Promise<string[]> {
  const kept = sql`any(${oids}::oid[])`;
  const inUserSchema = (namespace: Sql): Sql =>
    sql`${namespace} in ${USER_SCHEMAS} and ${namespace} <> ${BOOKKEEPING_SCHEMA}`;
  const found = await tx.rows<{ what: string }>(sql`
    select pg_describe_object('pg_class'::regclass, oid, 0) as what from pg_class
    where relkind in ('r', 'p', 'f', 'm') and not relispartition and ${inUserSchema(sql`relnamespace`)}
      and not oid = ${kept}
    union all
    select format('the partitions of %s (their rows are kept)', oid::regclass) from pg_class
    where relkind = 'p' and oid = ${kept}
    union all
    select format('type %s (its values are kept as text)', atttypid::regtype)
    from pg_attribute a join pg_class c on c.oid = a.attrelid
    where c.oid = ${kept} and c.relkind <> 'v' and ${IS_COLUMN} and atttypid >= ${FIRST_USER_OID} group by atttypid
    union all
    select pg_describe_object('pg_trigger'::regclass, g.oid, 0) from pg_trigger g join pg_proc p on p.oid = g.tgfoid
    where tgrelid = ${kept} and not tgisinternal and p.pronamespace <> ${BOOKKEEPING_SCHEMA}
    union all
    select pg_describe_object('pg_policy'::regclass, oid, 0) from pg_policy where polrelid = ${kept}
    union all
    select 'extension ' || extname from pg_extension where oid >= ${FIRST_USER_OID}
    union all
    select pg_describe_object('pg_proc'::regclass, p.oid, 0) from pg_proc p
    where ${inUserSchema(sql`pronamespace`)} and not exists (select from pg_depend where objid = p.oid and deptype in ('e', 'i'))`);
  return found.map(({ what }) => what);
}

/** The bookkeeping as it is, whatever its version: found in the catalogue, so a new table needs no change here. */
export async function findBookkeeping(
  tx: Transaction,
  registered: Sql,
): Promise<Pick<Manifest['bookkeeping'], 'tables' | 'counters'>> {
  const isLedger = sql`c.relnamespace = 'tagwell'::regnamespace and c.relkind = 'r' and c.relname <> 'migrations'
    and c.oid not in (${registered})`;
  return {
    tables: await tx.rows(sql`
      select c.relname as name, array(
        select a.attname::text from pg_attribute a where a.attrelid = c.oid and ${IS_COLUMN} and a.attgenerated = ''
        order by a.attnum) as columns
      from pg_class c where ${isLedger} order by c.oid`),
    counters: await tx.rows(sql`
      select * from (
        select s.relname as name, pg_sequence_last_value(s.oid)::text as last
        from pg_class c join pg_depend d on d.refobjid = c.oid and d.classid = 'pg_class'::regclass
          join pg_class s on s.oid = d.objid and s.relkind = 'S'
        where ${isLedger} offset 0) as counters
      where last is not null`),
  };
}
