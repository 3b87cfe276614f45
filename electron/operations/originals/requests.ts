import type { originalCalls } from '../../../shared/calls/originals';
import type { HistoryEntry } from '../../../shared/corrections';
import type { ConflictSide } from '../../../shared/originals';
import type { Search } from '../../../shared/rows';
import type { TableRef } from '../../../shared/tables';
import { listed, plural } from '../../../shared/wording';
import { type Handlers, read, write } from '../../connections/call';
import { countConflicts, listConflicts } from '../../corrections/read';
import { recordChange } from '../../history/record-change';
import type { Transaction } from '../../postgres/database';
import { sql } from '../../postgres/sql';
import { filterSql } from '../../search/query/filter';
import { findField } from '../../tables/find';
import { hasKeyAmongSql } from '../../tables/fragments';
import { onTable } from '../../tables/handlers';
import { revertCells, settleConflicts } from './take-back';

interface Settlement {
  table: TableRef;
  side: ConflictSide;
  /** Without `cells`, all conflicts in the rows of `search`, or in all rows. */
  cells?: { row: string; field: string }[];
  search?: Search;
}

export function settle(tx: Transaction, { table, side, cells, search }: Settlement): Promise<HistoryEntry | null> {
  return recordChange(tx, table, async (change) => {
    const which = cells ?? (search ? await filterSql(tx, change.table, search) : sql`true`);
    const rowCount = await settleConflicts(change, side, which);
    const description = side === 'mine' ? `Kept the correction` : `Took the file's value`;
    return { description: `${description} in ${plural(rowCount, 'conflict')}`, rowCount };
  });
}

export const originalHandlers: Handlers<typeof originalCalls> = {
  'corrections.revert': ({ table: ref, fields: names, rows }, call) =>
    write(call, (tx) =>
      recordChange(tx, ref, async (change) => {
        const { table } = change;
        const fields = names?.map((name) => findField(table, name)) ?? table.fields;
        const condition = 'keys' in rows ? hasKeyAmongSql(table, rows.keys) : await filterSql(tx, table, rows.search);
        const rowCount = await revertCells(change, fields, condition);
        return {
          description: `Reverted ${plural(rowCount, 'correction')}${names ? ` in ${listed(names, 3)}` : ''}`,
          rowCount,
        };
      }),
    ),
  'conflicts.count': onTable(read, countConflicts),
  'conflicts.list': onTable(read, (tx, table, { limit }) => listConflicts(tx, table, { limit })),
  'conflicts.settle': (settlement, call) => write(call, (tx) => settle(tx, settlement)),
};
