import { TagwellError } from '../../shared/errors';
import { ROW_COLUMN, type TableRef } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { identifier, sql } from '../postgres/sql';
import { regclassSql, tableSql } from '../tables/fragments';
import { openForWriting } from '../tables/register';
import { forgetTagCounts } from './tag-index';

/**
 * Has Citus spread one of Tagwell's own tables over its workers, by row number. Citus takes no table with triggers, so
 * Tagwell's go, and with them the counts of tags that they kept right. Returns false if it was distributed already.
 */
export async function distributeTable(tx: Transaction, ref: TableRef): Promise<boolean> {
  const table = await openForWriting(tx, ref);
  if (!table.own) {
    const message = `Tagwell did not make ${quoted(table.name)}, so it has nothing on it that hinders Citus.`;
    throw new TagwellError('refused', message, "Distribute it with Citus's create_distributed_table.");
  }
  if (table.isDistributed) return false;
  if ((await tx.run(sql`select from pg_proc where proname = 'create_distributed_table'`)) === 0) {
    throw new TagwellError('refused', 'This database has no Citus.', 'Name the coordinator of one with --database.');
  }
  const triggers = await tx.rows<{ name: string }>(sql`
    select g.tgname as name from pg_trigger g join pg_proc f on f.oid = g.tgfoid
    where g.tgrelid = ${regclassSql(table)} and f.pronamespace = 'tagwell'::regnamespace`);
  for (const { name } of triggers) await tx.run(sql`drop trigger ${identifier(name)} on ${tableSql(table)}`);
  await forgetTagCounts(tx, table.id);
  // The workers name their sequence after the table, and it must not clash with that of a deleted table of this name.
  const unique = { schema: table.schema, name: `tagwell_${table.id}_distributed` };
  await tx.run(sql`alter table ${tableSql(table)} rename to ${identifier(unique.name)}`);
  await tx.run(sql`select create_distributed_table(${regclassSql(unique)}, ${ROW_COLUMN})`);
  await tx.run(sql`alter table ${tableSql(unique)} rename to ${identifier(table.name)}`);
  return true;
}
