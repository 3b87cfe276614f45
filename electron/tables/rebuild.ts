import { ROW_COLUMN } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { identifier, sql, trusted } from '../postgres/sql';
import { advanceRowNumbers, finishTable } from './create';
import { syncFields } from './field-notes';
import { regclassSql, tableSql } from './fragments';
import { moveEntry, type RegisteredTable } from './registry';

const MOST_COLUMNS = 1600;

/** Whether the table is full for the sake of removed columns alone, and nothing of another program's rests on it. */
async function needsRebuilding(tx: Transaction, table: RegisteredTable, count: number): Promise<boolean> {
  const found = await tx.rows(sql`
    select from pg_class c where c.oid = ${regclassSql(table)} and c.relnatts > ${MOST_COLUMNS - count}
      and not c.relrowsecurity and c.relreplident = 'd' and pg_has_role(c.relowner, 'usage')
      and exists (select from pg_attribute where attrelid = c.oid and attisdropped)
      and not exists (select from pg_attribute where attrelid = c.oid and (attacl is not null or attgenerated <> ''))
      and not exists (select from pg_depend d where d.refclassid = 'pg_class'::regclass and d.refobjid = c.oid
        and d.deptype <> 'i' and pg_describe_object(d.classid, d.objid, 0) !~ '^(index|constraint|trigger) [^ ]*tagwell_'
        and not exists (select from pg_constraint k where d.classid = k.tableoid and k.oid = d.objid and k.contype = 'n'))`);
  return found.length > 0;
}

/**
 * Postgres counts removed columns towards a table's 1,600, and each undo of an added field removes one. Only a new
 * table gives that room back, so an own table that has run out is built anew, with its identity, rows and privileges.
 * Its tags are left to be indexed again. A distributed table is left as it is, since a new one would be on one server.
 */
export async function makeRoomForColumns(tx: Transaction, table: RegisteredTable, count: number): Promise<void> {
  if (table.isDistributed || !(await needsRebuilding(tx, table, count))) return;
  const [old, rebuilt] = [tableSql(table), identifier(table.schema, `tagwell_${table.id}_rebuilt`)];
  await tx.run(sql`lock table ${old} in access exclusive mode`);
  const lastRow = await advanceRowNumbers(tx, table);
  const afterwards = await tx.rows<{ statement: string }>(sql`
    select format('grant %s on %s to %s%s', privilege_type, c.oid::regclass,
      case grantee when 0 then 'public' else grantee::regrole::text end,
      case when is_grantable then ' with grant option' end) as statement
    from pg_class c, aclexplode(c.relacl) where c.oid = ${regclassSql(table)} and grantee <> c.relowner
    union all
    select format('comment on table %s is %L', ${regclassSql(table)}, obj_description(${regclassSql(table)}, 'pg_class'))`);
  await tx.run(sql`
    create table ${rebuilt} (like ${old} including comments including storage);
    insert into ${rebuilt} select * from ${old};
    drop table ${old};
    alter table ${rebuilt} rename to ${identifier(table.name)}`);
  await moveEntry(tx, table.id, table);
  await syncFields(tx, table, table.id, false);
  await finishTable(tx, table, table.id);
  for (const { statement } of afterwards) await tx.run(trusted(statement));
  if (lastRow > 0)
    await tx.run(sql`select setval(pg_get_serial_sequence(${old.toQuery().text}, ${ROW_COLUMN}), ${lastRow})`);
}
