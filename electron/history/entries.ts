import type { HistoryEntry, HistoryState } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import { correctionLedger } from '../corrections/record';
import { rowCorrectionLedger } from '../corrections/rows';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { problemLedger } from '../problems/changes';
import { isoTimeSql } from '../tables/fragments';
import type { Ledger } from '../tables/ledger';

/** The bookkeeping tables whose rows the entries open and close. */
export const LEDGERS: readonly Ledger[] = [problemLedger, correctionLedger, rowCorrectionLedger];

/** Selects a `HistoryEntry` from `tagwell.history`. */
export const entrySql: Sql = sql`id, ${isoTimeSql(sql`at`)} as at, user_name as "user", description,
  row_count as "rowCount", undone`;

/** The latest `limit` entries, or all of them if it is null. */
export async function readHistory(tx: Transaction, { id }: Table, limit: number | null): Promise<HistoryState> {
  if (id === null) return { entries: [], total: 0, toUndo: null, toRedo: null };
  const all = sql`tagwell.history where table_id = ${id}`;
  const select = (rest: Sql): Promise<HistoryEntry[]> => tx.rows(sql`select ${entrySql} from ${all} ${rest}`);
  const entries = await select(sql`order by id desc limit ${limit}`);
  const [toUndo = null] = await select(sql`and not undone order by id desc limit 1`);
  const [toRedo = null] = await select(sql`and undone order by id limit 1`);
  const { total } = await tx.one<{ total: number }>(sql`select count(*) as total from ${all}`);
  return { entries, total, toUndo, toRedo };
}

/** Removes the entries that `condition` finds, with their values and with what only an undo or a redo still needed. */
export async function forgetEntries(tx: Transaction, tableId: number, condition: Sql): Promise<number> {
  const entries = await tx.rows<{ id: number; undone: boolean }>(
    sql`select id, undone from tagwell.history where table_id = ${tableId} and ${condition}`,
  );
  if (entries.length === 0) return 0;
  const idsOf = (some: typeof entries): number[] => some.map(({ id }) => id);
  const among = (some: typeof entries): Sql => sql`any (${idsOf(some)}::bigint[])`;
  const [done, undone] = [entries.filter((entry) => !entry.undone), entries.filter((entry) => entry.undone)];
  for (const ledger of LEDGERS) await ledger.forgetEntries(tx, idsOf(done), idsOf(undone));
  await tx.run(sql`delete from tagwell.imports where entry_id = ${among(undone)}`);
  await tx.run(sql`delete from tagwell.history_cells where entry_id = ${among(entries)}`);
  await tx.run(sql`delete from tagwell.history_rows where entry_id = ${among(entries)}`);
  return tx.run(sql`delete from tagwell.history where id = ${among(entries)}`);
}
