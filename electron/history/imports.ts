import type { Transaction } from '../postgres/database';
import { labelSql, userRelationsSql } from '../postgres/relations';
import { type Sql, sql, trusted } from '../postgres/sql';
import { isoTimeSql } from '../tables/fragments';
import type { Recording } from '../tables/ledger';
import { registrySql } from '../tables/registry';

/** An import as it is remembered. Its choices are JSON. */
export interface PastImport {
  files: string[];
  fingerprints: string[];
  choices: string;
}

/** The imports that are not undone. They outlive a cleared history. */
const standingSql = sql`(select * from tagwell.imports i
  where not exists (select from tagwell.history h where h.id = i.entry_id and h.undone))`;

export async function rememberImport(
  { tx, table, entry }: Recording,
  { files, fingerprints, choices }: PastImport,
): Promise<void> {
  await tx.run(sql`
    insert into tagwell.imports (table_id, entry_id, files, fingerprints, choices)
    values (${table.id}, ${entry}, ${files}, ${fingerprints}, ${choices})`);
}

/** A table's imports, the oldest first, each with its time in ISO form. */
export async function readImports(tx: Transaction, tableId: number | null): Promise<(PastImport & { at: string })[]> {
  if (!tx.hasBookkeeping) return [];
  return tx.rows(sql`
    select files, fingerprints, choices, ${isoTimeSql(sql`at`)} as at from ${standingSql} i where table_id = ${tableId} order by id`);
}

/** The latest imports into any table, the newest first, each with the label of its table. */
export async function readLatestImports(tx: Transaction, most: number): Promise<(PastImport & { label: string })[]> {
  if (!tx.hasBookkeeping) return [];
  return tx.rows(sql`
    select ${labelSql} as label, i.files, i.fingerprints, i.choices
    from ${userRelationsSql} join ${registrySql(tx)} r on r.relation = c.oid join ${standingSql} i on i.table_id = r.id
    order by i.id desc limit ${most}`);
}

/** The imports of the table `here`, as a query, and as a target of COPY in the database of the copy. */
export function importsTransfer(here: Sql, { table }: Recording): { rows: Sql; into: Sql } {
  const facts = sql`at, files, fingerprints, choices`;
  return {
    rows: sql`select ${trusted(String(table.id))}, ${facts} from ${standingSql} i where table_id = ${here} order by id`,
    into: sql`tagwell.imports (table_id, ${facts})`,
  };
}
